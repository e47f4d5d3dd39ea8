import { sameItems } from '../../util/collections';
import { columnsNamed, compareRules, isUnique, TableIndex } from '../constraint-changes';
import { oldColumnOf, type Rule, type SchemaChange, type TableChange } from '../schema-change';
import { findRule, type LiveRule } from './find-rule';
import type { LiveSchema } from './live-schema';

/** An old rule, and what becomes of it. */
export interface RuleFate {
  readonly old: Rule;
  /** `undefined` if the database lacks it. */
  readonly live: LiveRule | undefined;
  /** The new rule that it is, or that takes its place, with the name that this will have in the database. */
  readonly successor: Rule | undefined;
  /** The name that the model gives that rule. */
  readonly modelName: string | undefined;
}

/** What becomes of each rule of each old table. */
export function fatesOfRules(
  change: SchemaChange,
  live: LiveSchema | undefined,
): Map<TableChange, RuleFate[]> {
  const index = new TableIndex(change);
  const fates = new Map<TableChange, RuleFate[]>();
  for (const [table, { kept, dropped, added }] of compareRules(change, () => false)) {
    const unpaired = new Set(added);
    const replaced = dropped.map((old) => {
      const successor = [...unpaired].find((rule) => takesPlaceOf(rule, old, table, index));
      unpaired.delete(successor!);
      return [old, successor] as const;
    });
    fates.set(
      table,
      [...kept, ...replaced].map(([old, rule]) => {
        const found = findRule(live, table.from!, old);
        const name = rule && found ? nameInDatabase(old, rule, found, table) : rule?.name;
        return { old, live: found, successor: rule && { ...rule, name: name! }, modelName: rule?.name };
      }),
    );
  }
  return fates;
}

function takesPlaceOf(rule: Rule, old: Rule, table: TableChange, index: TableIndex): boolean {
  if (rule.kind !== old.kind || isUnique(rule) !== isUnique(old)) return false;
  if (rule.kind === 'check') return rule.name === old.name;
  const oldNames = columnsNamed(table, rule.columns).map((column) => oldColumnOf(column)?.name);
  if (!sameItems(oldNames, old.columns)) return false;
  if (rule.kind !== 'foreign key' || old.kind !== 'foreign key') return true;
  return index.newNamed(rule.principalTable) === index.oldNamed(old.principalTable);
}

/** A name that is not the model's stays, unless the model now asks for one. A name that only follows a rename does not ask. */
function nameInDatabase(old: Rule, rule: Rule, live: LiveRule, { from, to }: TableChange): string {
  if (live.name === old.name) return rule.name;
  const principalOf = (each: Rule): string => (each.kind === 'foreign key' ? each.principalTable.name : '');
  const followsRename =
    from!.name !== to!.name ||
    !sameItems(old.columns, rule.columns) ||
    principalOf(old) !== principalOf(rule);
  return old.name === rule.name || followsRename ? live.name : rule.name;
}
