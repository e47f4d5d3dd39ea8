import { tableId, type ForeignKey, type TableName } from '../relational';
import { compareRules, keepsDeleteRule, type Disturbs, type RuleChanges } from './constraint-changes';
import type { LiveRule } from './live/find-rule';
import type { CatalogObject } from './live/live-schema';
import { fatesOfRules, type RuleFate } from './live/successors';
import { inSafeOrder, type Rename } from './renames';
import type { Rule, SchemaChange, TableChange } from './schema-change';
import type { Target } from './target';

/** A rule to add, under the name that it will have in the database. */
export interface NewRule {
  readonly rule: Rule;
  /** The rule whose place it takes. It gets the options that this one has in the database. */
  readonly previous?: LiveRule & { readonly modelName: string; readonly keepsDeleteRule: boolean };
}

/** The rules that a change still has to drop, rename and add, on a database that alters its tables in place. */
export class RuleWork {
  readonly #changes: ReadonlyMap<TableChange, RuleChanges>;
  readonly #fates: ReadonlyMap<TableChange, readonly RuleFate[]>;

  /** A rule that needs another name and cannot be renamed is dropped and added. */
  constructor(
    change: SchemaChange,
    private readonly target: Target,
    disturbs: Disturbs,
    canRename: (rule: LiveRule) => boolean,
  ) {
    this.#changes = compareRules(change, disturbs);
    this.#fates = fatesOfRules(change, target.live);
    for (const [table, { kept, dropped, added }] of this.#changes) {
      const remade = take(kept, ([old, rule]) => {
        const { live: found, successor } = this.#fateOf(table, old);
        return found ? found.name !== successor?.name && !canRename(found) : old.name !== rule.name;
      });
      dropped.push(...remade.map(([old]) => old));
      added.push(...remade.map(([, rule]) => rule));
    }
  }

  /** What is left to do for a table, and the rules that it keeps. */
  of(table: TableChange): RuleChanges {
    return this.#changes.get(table)!;
  }

  /** Takes rules off the list of those to drop, and gives the ones that the database has. */
  takeDropped(table: TableChange, isDue: (rule: Rule, live: LiveRule | undefined) => boolean): LiveRule[] {
    const liveOf = (old: Rule): LiveRule | undefined => this.#fateOf(table, old).live;
    return take(this.of(table).dropped, (old) => isDue(old, liveOf(old))).flatMap((old) => liveOf(old) ?? []);
  }

  /** Takes rules off the list of those to add. */
  takeAdded(table: TableChange, isDue: (added: NewRule) => boolean): NewRule[] {
    const asNew = (rule: Rule): NewRule => this.#withPrevious(table, rule);
    return take(this.of(table).added, (rule) => isDue(asNew(rule))).map(asNew);
  }

  #withPrevious(table: TableChange, rule: Rule): NewRule {
    const postponed = this.target.postponed?.find(
      ({ object, modelName }) => tableId(object.table) === tableId(table.name) && modelName === rule.name,
    );
    if (postponed) {
      const { object, keepsDeleteRule } = postponed;
      const previous = {
        kind: object.kind as Rule['kind'],
        name: object.name,
        object,
        modelName: rule.name,
        keepsDeleteRule,
      };
      return { rule: { ...rule, name: object.name }, previous };
    }
    const fate = this.#fates
      .get(table)!
      .find(({ old, modelName }) => old.kind === rule.kind && modelName === rule.name);
    if (!fate?.live) return { rule };
    const previous = { ...fate.live, modelName: rule.name, keepsDeleteRule: keepsDeleteRule(fate.old, rule) };
    // Where a primary key has no name of its own, it gets the model's, as in a new table.
    return { rule: rule.kind === 'primary key' && fate.live.name === '' ? rule : fate.successor!, previous };
  }

  /** Notes that `CREATE TABLE` has made the table's keys and checks, and these foreign keys. */
  markCreated(table: TableChange, foreignKeys: readonly ForeignKey[]): void {
    take(this.of(table).added, ({ kind, name }) =>
      kind === 'foreign key' ? foreignKeys.some((each) => each.name === name) : kind !== 'index',
    );
  }

  /** In an order in which each new name is free. */
  renames(): Rename<{ table: TableName; kind: Rule['kind'] }>[] {
    const renames = [...this.#changes].flatMap(([table, { kept }]) =>
      kept.flatMap(([old]) => {
        const { live, successor } = this.#fateOf(table, old);
        if (!live || !successor) return [];
        const { schema } = table.name;
        const subject = { table: table.name, kind: live.kind };
        return { subject, from: { schema, name: live.name }, to: { schema, name: successor.name } };
      }),
    );
    return inSafeOrder(renames);
  }

  /** The name that a rule of the model will have in the database. */
  newNameOf(table: TableChange, object: CatalogObject): string | undefined {
    return this.#fates.get(table)!.find(({ live }) => live?.object === object)?.successor?.name;
  }

  #fateOf(table: TableChange, { kind, name }: Rule): RuleFate {
    return this.#fates.get(table)!.find(({ old }) => old.kind === kind && old.name === name)!;
  }
}

/** Removes the items that pass the test from a list, and returns them. */
function take<Item>(items: Item[], isTaken: (item: Item) => boolean): Item[] {
  const taken = items.filter(isTaken);
  items.splice(0, items.length, ...items.filter((item) => !taken.includes(item)));
  return taken;
}

/** Whether a rule is a new index that the user wants built while the application goes on writing. */
export function isBuiltOnline(
  table: TableChange,
  { rule, previous }: NewRule,
  { live, isOnline }: Target,
): boolean {
  if (!isOnline || rule.kind !== 'index' || rule.isUnique || previous || !table.from) return false;
  return live?.find(table.from)?.otherFeatures.includes('the partitioning') === false;
}
