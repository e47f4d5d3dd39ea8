import type { AlterDialect } from '../alter-dialect';
import { keepsDeleteRule } from '../constraint-changes';
import { withNewColumnNames } from '../rule-writer';
import type { SchemaChange } from '../schema-change';
import type { PostponedRule } from '../target';
import { changingTraitsOfRule } from './compare-catalogs';
import type { LiveSchema } from './live-schema';
import { fatesOfRules } from './successors';

export function postponedRules(
  whole: SchemaChange,
  firstHalf: SchemaChange,
  live: LiveSchema,
  alter: AlterDialect,
): PostponedRule[] {
  const carriedOn = new Set(
    [...fatesOfRules(firstHalf, live).values()]
      .flat()
      .flatMap((fate) => (fate.successor ? fate.live?.object : [])),
  );
  return [...fatesOfRules(whole, live)].flatMap(([table, fates]) =>
    fates.flatMap((fate) => {
      const { old, successor, modelName } = fate;
      const object = fate.live?.object;
      if (!successor || !object || carriedOn.has(object)) return [];
      const rename = (sql: string): string =>
        withNewColumnNames(sql, table, alter.lexicon, alter.dialect.quote);
      const traits = {
        ...object.traits,
        definition: object.traits.definition && rename(object.traits.definition),
      };
      return {
        modelName: modelName!,
        object: {
          ...object,
          table: table.name,
          name: successor.name,
          definition: object.definition && rename(object.definition),
          traits,
        },
        keepsDeleteRule: keepsDeleteRule(old, successor),
        changing: changingTraitsOfRule(fate, table),
      };
    }),
  );
}
