import { hasTwin, type ModelPlan } from './plan';

/** Migrations find a key, an index or a foreign key in the database by its columns, so the model need not name it. */
export function forgetFindableNames({ types, relationships }: ModelPlan): void {
  for (const relationship of relationships) relationship.name = undefined;
  for (const type of types) {
    const indexes = type.indexes.filter((index) => index.filter === undefined && !hasTwin(type, index));
    for (const each of [type.primaryKey ?? [], type.alternateKeys, indexes].flat()) each.name = undefined;
  }
}
