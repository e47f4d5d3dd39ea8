import type { EntityType, Property } from '../../model';
import { columnsOfOtherClasses } from '../../relational';
import {
  bound,
  columnOf,
  forEachRow,
  list,
  raw,
  sql,
  type ColumnCodec,
  type Expression,
  type InsertNode,
  type RowsArgument,
} from '../../sql';
import { SelectList } from '../query/select-list';
import type { StoreContext } from '../store-context';

/** All that an `INSERT` is built from. */
export interface InsertPlan {
  readonly context: StoreContext;
  readonly type: EntityType;
  readonly rows: RowsArgument;
  /** The properties whose values the rows have. */
  readonly given: readonly Property[];
  /** The key that the database numbers. */
  readonly identity: Property | undefined;
  /** Whether each row ends with a value for `identity`, which was drawn beforehand. */
  readonly hasDrawnKeys: boolean;
  readonly returning: readonly Property[] | undefined;
}

export function insertStatement(plan: InsertPlan): InsertNode {
  const { context, type, rows, given, identity, hasDrawnKeys, returning } = plan;
  const codecOf = (property: Property): ColumnCodec => context.codecOf(property);
  const codecs = (identity ? [...given, identity] : given).map(codecOf);
  const values = codecs.map(({ write }, position) =>
    position < given.length || hasDrawnKeys ? bound(write, position) : context.dialect.nextIdentity,
  );
  const fixed = fixedValues(plan);
  return {
    kind: 'insert',
    table: context.mapping.tableOf(type),
    columns: [...codecs, ...fixed.keys()].map((codec) => columnOf(codec)),
    values: forEachRow(rows, sql`(${list([...values, ...fixed.values()])})`),
    overridesIdentity: hasDrawnKeys,
    returning: returning && new SelectList(returning.map(codecOf)).expressions(),
  };
}

/** Null for the other classes' columns that have a default, and a key's default if the database would ignore it. */
function fixedValues({ context, type, given }: InsertPlan): Map<ColumnCodec, Expression> {
  const fixed = new Map<ColumnCodec, Expression>();
  for (const { property } of columnsOfOtherClasses(context.mapping.tableOf(type), type)) {
    const codec = context.codecOf(property);
    const { defaultSql, computedSql, isNullable } = codec.live;
    // A table that relata did not create may allow no null there, and then needs the default.
    if (defaultSql !== undefined && computedSql === undefined && isNullable) fixed.set(codec, sql`NULL`);
  }
  const [key, ...otherKeys] = type.primaryKey;
  if (otherKeys.length > 0 || given.includes(key!)) return fixed;
  const codec = context.codecOf(key!);
  const { defaultSql } = codec.mapping;
  // SQLite numbers an INTEGER PRIMARY KEY even if the column has a default.
  if (defaultSql !== undefined && codec.live.isRowNumber) fixed.set(codec, raw(`(${defaultSql})`));
  return fixed;
}
