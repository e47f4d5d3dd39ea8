import {
  limitSameColumn,
  mentions,
  Refusal,
  sameCondition,
  sameNames,
  type ColumnChange,
  type KeptTable,
} from '../../../alter';
import {
  DdlWriter,
  quoteList,
  tokenize,
  type Column,
  type DatabaseColumn,
  type DatabaseForeignKey,
  type DatabaseTable,
  type Table,
} from '../../../relational';
import { sqlite } from '../schema/dialect';

const { quote } = sqlite;
const writer = new DdlWriter(sqlite);

/**
 * A rebuilt table's definition: the model's, with what the live table has besides. Those are its other columns,
 * checks, unique constraints and foreign keys, and its collations, defaults and update rules.
 */
export function definitionWithExtras(
  table: KeptTable,
  live: DatabaseTable,
  name: string,
): { definition: Table; createTable: string } {
  const unsupported = live.otherFeatures.find(
    (feature) => feature !== 'STRICT' && feature !== 'WITHOUT ROWID',
  );
  if (unsupported) {
    throw new Refusal(
      `The table ${live.name} has ${unsupported}, which relata cannot carry over to a new table. Remove it first.`,
    );
  }
  const extras = new Extras(table, live);
  const definition = { ...table.to, name, columns: extras.columns() };
  const modelled = writer.createTable(definition, []).slice(0, -'\n)'.length);
  const canLackRowid = definition.primaryKey && !definition.columns.some(({ isIdentity }) => isIdentity);
  const options = live.otherFeatures.filter((feature) => feature === 'STRICT' || canLackRowid);
  const lines = [modelled, ...extras.foreignKeys(), ...extras.uniqueConstraints(), ...extras.checks()];
  return { definition, createTable: `${lines.join(',\n  ')}\n) ${options.join(', ')}`.trimEnd() };
}

function named(name: string): string {
  return name === '' ? '' : `CONSTRAINT ${quote(name)} `;
}

class Extras {
  constructor(
    private readonly table: KeptTable,
    private readonly live: DatabaseTable,
  ) {}

  columns(): Column[] {
    const { columns, droppedColumns } = this.table;
    const known = [...columns.map(({ to }) => to), ...droppedColumns];
    const others = this.live.columns.filter(
      (column) => !known.some(({ name }) => sameNames([name], [column.name])),
    );
    return [
      ...columns.map((column) => this.#column(column)),
      ...others.map((column) => ({ ...column, storeType: typeOf(column), isIdentity: false })),
    ];
  }

  #column({ from, to }: ColumnChange): Column {
    const live = this.live.columns.find(({ name }) => sameNames([name], [to.name]));
    if (!from || !live || from.type !== to.type || from.storeType !== to.storeType || to.isIdentity) {
      return to;
    }
    const isDefaultUnknown =
      from.defaultSql === undefined && to.defaultSql === undefined && to.computedSql === undefined;
    return { ...to, storeType: typeOf(live), defaultSql: isDefaultUnknown ? live.defaultSql : to.defaultSql };
  }

  foreignKeys(): string[] {
    const liveOn = (columns: readonly string[]): DatabaseForeignKey | undefined =>
      this.live.foreignKeys.find((each) => sameNames(each.columns, columns));
    const modelled = this.table.to.foreignKeys.map(
      (each) => writer.foreignKeyDefinition(each) + updateRuleOf(liveOn(each.columns)),
    );
    const others = this.live.foreignKeys.filter(({ columns }) =>
      this.#isExtra(columns, [this.table.from.foreignKeys, this.table.to.foreignKeys]),
    );
    const definitionOf = (each: DatabaseForeignKey): string =>
      `${named(each.name)}FOREIGN KEY (${quoteList(each.columns, quote)}) REFERENCES ${quote(each.principalTable.name)} ` +
      `(${quoteList(each.principalColumns, quote)}) ON DELETE ${each.onDelete}${updateRuleOf(each)}`;
    return [...modelled, ...others.map(definitionOf)];
  }

  /** A unique index of the model may be a constraint in the database. If it stays, so must the constraint. */
  uniqueConstraints(): string[] {
    const { from, to } = this.table;
    const goneIndexes = from.indexes.filter(
      ({ name, isUnique }) => isUnique && !to.indexes.some((each) => each.name === name && each.isUnique),
    );
    return this.live.uniqueConstraints
      .filter(({ columns }) =>
        this.#isExtra(columns, [[...from.uniqueConstraints, ...goneIndexes], to.uniqueConstraints]),
      )
      .map(({ name, columns }) => `${named(name)}UNIQUE (${quoteList(columns, quote)})`);
  }

  checks(): string[] {
    const { from, to, droppedColumns } = this.table;
    const old = from.checks.map(({ name, sql }) => ({ name, sql: this.#withNewNames(sql) }));
    const modelled = [...old, ...to.checks];
    const speltOtherwise = old.filter(
      (check) => !this.live.checks.some(({ sql }) => sameCondition(check.sql, sql)),
    );
    return this.live.checks
      .filter(({ sql }) => !speltOtherwise.some((check) => limitSameColumn(check.sql, sql)))
      .filter(
        ({ name, sql }) => !modelled.some((check) => check.name === name || sameCondition(check.sql, sql)),
      )
      .filter(({ sql }) => !droppedColumns.some(({ name }) => mentions(sql, name)))
      .map(({ name, sql }) => `${named(name)}CHECK (${sql}\n)`);
  }

  #isExtra(
    columns: readonly string[],
    [before, after]: readonly (readonly { readonly columns: readonly string[] }[])[],
  ): boolean {
    const lists = [
      ...before!.map((rule) => rule.columns.map((name) => this.#newNameOf(name))),
      ...after!.map((rule) => rule.columns),
    ];
    const isDropped = this.table.droppedColumns.some(({ name }) =>
      columns.some((column) => sameNames([column], [name])),
    );
    return !isDropped && !lists.some((list) => sameNames(list, columns));
  }

  #newNameOf(name: string): string {
    return this.table.columns.find(({ from }) => from && sameNames([from.name], [name]))?.to.name ?? name;
  }

  #withNewNames(sql: string): string {
    return tokenize(sql, { hasBracketNames: true })
      .map(({ kind, value, start, end }) => {
        const name = kind === 'word' || kind === 'name' ? this.#newNameOf(value) : value;
        return name === value ? sql.slice(start, end) : quote(name);
      })
      .join(' ');
  }
}

function typeOf({ storeType, collation }: DatabaseColumn): string {
  return collation === undefined || /\bcollate\b/i.test(storeType)
    ? storeType
    : `${storeType} COLLATE ${collation}`;
}

function updateRuleOf(foreignKey: DatabaseForeignKey | undefined): string {
  if (!foreignKey) return '';
  const { onUpdate, isDeferrable } = foreignKey;
  return `${onUpdate === 'NO ACTION' ? '' : ` ON UPDATE ${onUpdate}`}${isDeferrable ? ' DEFERRABLE INITIALLY DEFERRED' : ''}`;
}
