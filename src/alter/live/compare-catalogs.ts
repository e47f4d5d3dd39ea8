import { essentialTokens, phrases } from '../../introspection';
import { isName, type Lexicon, type TableName, type Token } from '../../relational';
import { isSubset, sameItems } from '../../util/collections';
import { upperFirst } from '../../util/text';
import { keepsDeleteRule, sqlOf } from '../constraint-changes';
import { keepsCollation } from '../conversions';
import {
  hasOtherStoreType,
  isKept,
  oldColumnOf,
  renamedColumn,
  type ColumnChange,
  type SchemaChange,
  type TableChange,
} from '../schema-change';
import type { Target } from '../target';
import { folded, sameNames } from './find-rule';
import { objectText, type CatalogObject, type LiveSchema } from './live-schema';
import { fatesOfRules, type RuleFate } from './successors';

/** Something that a change did, although its plan does not name it. */
export interface Difference {
  readonly before: CatalogObject;
  /** `undefined` if it is gone. */
  readonly after: CatalogObject | undefined;
  /** The trait that differs, if it is still there. */
  readonly trait?: string;
}

/** Compares the catalog before a change with the catalog after it, and leaves out what the change is meant to do. */
export function unplannedDifferences(
  change: SchemaChange,
  { live, postponed = [] }: Target,
  after: LiveSchema,
  lexicon: Lexicon,
): Difference[] {
  const expectations = new Expectations(change, live!);
  const isSameText = comparerOf(change, lexicon);
  const pairs = [
    ...live!.catalog.objects.map((object) => [object, expectations.of(object)] as const),
    ...postponed.map(({ object, changing }) => [object, { ...object, changing }] as const),
  ];
  return pairs.flatMap(([object, expected]): Difference[] => {
    if (!expected) return [];
    const candidates = after
      .objectsOf(expected.table, object.kind)
      .filter(
        (each) =>
          object.hasGeneratedName || object.kind === 'primary key' || sameNames([each.name], [expected.name]),
      );
    const differencesFrom = (found: CatalogObject): Difference[] =>
      [...new Set(Object.keys({ ...object.traits, ...found.traits }))]
        .filter(
          (trait) =>
            !expected.changing.includes(trait) &&
            !isSameText(object.traits[trait] ?? '', found.traits[trait] ?? ''),
        )
        .map((trait) => ({ before: object, after: found, trait }));
    // Constraints with no name are told apart only by what they say.
    const [nearest] = candidates.map(differencesFrom).sort((a, b) => a.length - b.length);
    return nearest ?? [{ before: object, after: undefined }];
  });
}

export function differenceText({ before, after, trait }: Difference): string {
  if (!after) return `${upperFirst(objectText(before))} is gone.`;
  const [old, value] = [before, after].map(({ traits }) => traits[trait!] || 'none');
  return `The ${trait} of ${objectText(before)} changes from ${old} to ${value}.`;
}

/** Where an object must be after the change, and which of its traits may differ. */
interface Expectation {
  readonly table: TableName;
  readonly name: string;
  readonly changing: readonly string[];
}

class Expectations {
  readonly #tables = new Map<string, TableChange>();
  readonly #rules = new Map<CatalogObject | undefined, RuleFate>();

  constructor(
    change: SchemaChange,
    private readonly live: LiveSchema,
  ) {
    for (const [table, fates] of fatesOfRules(change, live)) {
      if (table.from) this.#tables.set(live.idOf(live.find(table.from) ?? table.from), table);
      for (const fate of fates) this.#rules.set(fate.live?.object, fate);
    }
  }

  /** `undefined` for an object that is meant to go. */
  of(object: CatalogObject): Expectation | undefined {
    const table = this.#tables.get(this.live.idOf(object.table));
    if (!table) return { table: object.table, name: object.name, changing: [] };
    if (!table.to || object.isImplicit) return undefined;
    const fate = this.#rules.get(object);
    if (fate) {
      return (
        fate.successor && {
          table: table.to,
          name: fate.successor.name,
          changing: changingTraitsOfRule(fate, table),
        }
      );
    }
    const column = table.columns.find((each) => sameNames([oldColumnOf(each)?.name ?? ''], object.columns));
    if (object.kind === 'column' && column) {
      return { table: table.to, name: column.to.name, changing: changingTraitsOfColumn(column) };
    }
    if (object.kind === 'sequence' && column && column.from?.isIdentity !== column.to.isIdentity) {
      return undefined;
    }
    const dropped = folded(table.droppedColumns.map(({ field }) => field.name));
    if (object.columns.length > 0 && isSubset(folded(object.columns), dropped)) return undefined;
    const hasOtherKey = !sameItems(
      table.from!.primaryKey?.columns.map((name) => renamedColumn(table, name)) ?? [],
      table.to.primaryKey?.columns ?? [],
    );
    const mayNeedRowIds = hasOtherKey || table.columns.some(changesNumbering);
    return {
      table: table.to,
      name: object.name,
      changing: object.kind === 'table' && mayNeedRowIds ? ['row ids'] : [],
    };
  }
}

function changesNumbering({ from, to }: ColumnChange): boolean {
  return (from?.isIdentity ?? false) !== to.isIdentity;
}

export function changingTraitsOfRule({ old, successor }: RuleFate, table: TableChange): string[] {
  const rule = successor!;
  return phrases(
    // The model's own spelling of a condition may replace the database's.
    (sqlOf(old) ?? sqlOf(rule)) !== undefined && 'condition',
    !keepsDeleteRule(old, rule) && 'ON DELETE rule',
    rule.kind === 'primary key' && table.columns.some(changesNumbering) && 'definition',
  );
}

function changingTraitsOfColumn(column: ColumnChange): string[] {
  const { to, replaces } = column;
  const from = oldColumnOf(column)!;
  const isRetyped = hasOtherStoreType(from, to);
  const isRenumbered = from.isIdentity !== to.isIdentity;
  const isRecomputed = replaces !== undefined || from.computedSql !== to.computedSql;
  return phrases(
    (isRetyped || isRecomputed || isRenumbered) && 'type',
    isRetyped && !keepsCollation(from, to) && 'collation',
    from.sqlType.kind !== to.sqlType.kind && 'storage',
    from.sqlType.kind !== to.sqlType.kind && 'compression',
    (from.isNullable !== to.isNullable || isRecomputed || isRenumbered) && 'nullability',
    (from.defaultSql !== to.defaultSql ||
      isRenumbered ||
      isRecomputed ||
      (isRetyped && to.defaultSql !== undefined)) &&
      'default',
    isRenumbered && 'numbering',
    isRecomputed && 'expression',
  );
}

/** Two traits are the same if they differ only in layout, in casts, and in the names that the change renames. */
function comparerOf({ tables }: SchemaChange, lexicon: Lexicon): (before: string, after: string) => boolean {
  const pairs = tables
    .filter(isKept)
    .flatMap(({ from, to, columns }) => [
      [from.name, to.name],
      ...columns.map((column) => [oldColumnOf(column)?.name ?? '', column.to.name]),
    ]);
  const renames = new Set(pairs.map((pair) => JSON.stringify(folded(pair))));
  const isSameToken = (a: Token, b: Token): boolean =>
    a.value === b.value ||
    (isName(a) &&
      isName(b) &&
      (sameNames([a.value], [b.value]) || renames.has(JSON.stringify(folded([a.value, b.value])))));
  return (before, after) => {
    if (before === after) return true;
    const [old, tokens] = [essentialTokens(before, lexicon), essentialTokens(after, lexicon)];
    return (
      old.length === tokens.length && old.every((token, position) => isSameToken(token, tokens[position]!))
    );
  };
}
