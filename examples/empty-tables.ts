// Reads the model to find an order in which every table can be emptied without violating a foreign key.
import type { EntityType } from 'relata';
import { model } from './chinook/model';

const emptied = new Set<string>();

function empty(type: EntityType): void {
  if (emptied.has(type.table)) return;
  emptied.add(type.table);
  for (const { dependent } of type.referencingRelationships) empty(dependent);
  console.log(`DELETE FROM "${type.table}";`);
}

model.entityTypes.forEach(empty);
