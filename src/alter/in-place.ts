import type { TableFinder } from '../introspection';
import {
  DdlWriter,
  quoteTable,
  tableId,
  type DatabaseColumn,
  type ForeignKey,
  type MappedColumn,
  type TableName,
} from '../relational';
import { startsWith } from '../util/collections';
import type { Action, AlterDialect } from './alter-dialect';
import { compareRules, rulesOf, sqlOf, type RuleChanges } from './constraint-changes';
import { rewritesValues } from './conversions';
import { DataStatements } from './data-statements';
import { findRule, type LiveRule } from './live-schema';
import { columnRenames, inSafeOrder, tableRenames, type Rename } from './renames';
import {
  assignmentsOf,
  isKept,
  type ColumnChange,
  type KeptTable,
  type Rule,
  type SchemaChange,
  type TableChange,
} from './schema-change';

/** A column's definition before and after one `ALTER`. Both have the column's present name. */
export interface ColumnStep {
  readonly from: MappedColumn;
  readonly to: MappedColumn;
  /** The column as the database has it. */
  readonly live?: DatabaseColumn | undefined;
}

/** The statements of a database that can alter its columns and constraints. */
export interface InPlaceDdl {
  renameTable(from: TableName, to: TableName): string[];
  renameColumn(table: TableName, from: string, to: string): string;
  /** Each of `definitions` is a column as `CREATE TABLE` has it. */
  addColumns(table: TableName, definitions: readonly string[]): string;
  dropColumns(table: TableName, columns: readonly MappedColumn[]): string[];
  alterColumns(table: KeptTable, steps: readonly ColumnStep[]): (string | Action)[];
  /** Makes a computed column an ordinary one that keeps its values. */
  stopComputing(table: TableName, column: MappedColumn): string[];
  drop(table: TableName, rule: LiveRule): string;
  /** The kinds of rule that have a name which can be changed. The others are dropped and added, or have no name. */
  readonly renamedRules: readonly Rule['kind'][];
  rename(table: TableName, rule: LiveRule, to: string): string;
  readonly hasUnnamedPrimaryKeys?: boolean;
  /** Whether the names of indexes must differ within a schema, and not only within a table. */
  readonly sharesRuleNames?: boolean;
  /** Whether a foreign key or an identity column must have an index at every moment. */
  readonly needsIndexesThroughout?: boolean;
  /** Whether a rule must be dropped while one of its columns is altered, besides those that must on every database. */
  readonly isInTheWay?: (rule: Rule, step: ColumnStep, table: TableChange) => boolean;
}

export function inPlaceActions(
  change: SchemaChange,
  live: TableFinder | undefined,
  alter: AlterDialect,
  ddl: InPlaceDdl,
): Action[] {
  return new InPlaceWriter(change, live, alter, ddl).write();
}

class InPlaceWriter {
  readonly #actions: Action[] = [];
  readonly #writer: DdlWriter;
  readonly #data: DataStatements;
  readonly #kept: readonly KeptTable[];
  readonly #rules: ReadonlyMap<TableChange, RuleChanges>;
  readonly #temporaryIndexes: [KeptTable, string][] = [];

  constructor(
    private readonly change: SchemaChange,
    private readonly live: TableFinder | undefined,
    private readonly alter: AlterDialect,
    private readonly ddl: InPlaceDdl,
  ) {
    this.#writer = new DdlWriter(alter.dialect);
    this.#data = new DataStatements(change, alter);
    this.#kept = change.tables.filter(isKept);
    this.#rules = compareRules(change, (column, rule, table) => this.#disturbs(column, rule, table));
    for (const table of this.#kept) this.#remakeUnrenamableRules(table);
  }

  write(): Action[] {
    const { change } = this;
    const forKept = (step: (table: KeptTable) => void): void => this.#kept.forEach(step);
    this.#createSchemas();
    for (const table of change.tables) {
      this.#dropRules(table, (rule) => rule.kind === 'foreign key', table.from!);
    }
    forKept((table) => this.#releaseColumns(table));
    this.#run(this.#data.deletes());
    this.#renameTablesAndColumns();
    forKept((table) => this.#addColumns(table));
    // Copying looks rows up by the old keys and indexes, so those are dropped afterwards.
    this.#run(this.#data.copies());
    for (const table of change.tables) this.#dropKeysAndIndexes(table);
    this.#renameRules();
    for (const table of change.tables.filter(({ source }) => source)) {
      this.#createTable(table, []);
      this.#run([this.#data.insert(table)]);
    }
    forKept((table) => this.#changeColumns(table));
    for (const { name } of change.tables.filter(({ to }) => !to)) {
      this.#define(name, `DROP TABLE ${this.#nameOf(name)}`);
    }
    forKept((table) => this.#addKeysAndIndexes(table));
    this.#createEmptyTables();
    this.#run(change.seedInserts);
    for (const table of change.tables) this.#addRules(table, ({ kind }) => kind === 'foreign key');
    for (const [{ name }, index] of this.#temporaryIndexes) {
      this.#define(name, this.ddl.drop(name, { kind: 'index', name: index }));
    }
    return this.#actions;
  }

  #disturbs(column: ColumnChange, rule: Rule, table: TableChange): boolean {
    const { from, to } = column;
    if (
      !from ||
      rewritesValues(this.alter.conversions, from, to) ||
      this.ddl.isInTheWay?.(rule, { from, to }, table)
    ) {
      return true;
    }
    const isRetyped = from.storeType !== to.storeType;
    const isAssigned = column.copy !== undefined || assignmentsOf(column).length > 0;
    if (rule.kind === 'foreign key') {
      return isRetyped || isAssigned || from.isIdentity !== to.isIdentity || table.deletedRows !== undefined;
    }
    // Two seed rows may swap their values.
    const mayCollide =
      column.seeds.length > 0 && (rule.kind === 'unique' || (rule.kind === 'index' && rule.isUnique));
    return sqlOf(rule) === undefined ? mayCollide : isRetyped || isAssigned;
  }

  #remakeUnrenamableRules(table: KeptTable): void {
    const { kept, dropped, added } = this.#rules.get(table)!;
    for (const pair of kept.filter(([from, to]) => from.name !== to.name)) {
      const [from, to] = pair;
      const isNameless = from.kind === 'primary key' && this.ddl.hasUnnamedPrimaryKeys;
      if (!isNameless && this.ddl.renamedRules.includes(from.kind) && findRule(this.live, table.from, from)) {
        continue;
      }
      kept.splice(kept.indexOf(pair), 1);
      if (isNameless) continue;
      dropped.push(from);
      added.push(to);
    }
  }

  #createSchemas(): void {
    const known = new Set(this.change.tables.map(({ from }) => from?.schema));
    const schemas = new Set(
      this.change.tables.flatMap(({ to }) =>
        to?.schema === undefined || known.has(to.schema) ? [] : to.schema,
      ),
    );
    this.#run([...schemas].flatMap((schema) => this.alter.dialect.createSchema?.(schema) ?? []));
  }

  /** Drops what would stop a column from being renamed or changed: checks, partial indexes and computed columns. */
  #releaseColumns(table: KeptTable): void {
    const { from } = table;
    const computed = computedColumnsDroppedFrom(table);
    const usesComputed = (rule: Rule): boolean => computed.some(({ name }) => rule.columns.includes(name));
    const thawed = table.columns.filter(
      (column) => column.from?.computedSql !== undefined && column.to.computedSql === undefined,
    );
    const usesThawed = (rule: Rule): boolean =>
      thawed.some((column) => rule.columns.includes(column.from!.name));
    this.#dropRules(
      table,
      (rule) => sqlOf(rule) !== undefined || usesComputed(rule) || usesThawed(rule),
      from,
    );
    for (const column of thawed) this.#define(from, ...this.ddl.stopComputing(from, column.from!));
    if (computed.length > 0) this.#define(from, ...this.ddl.dropColumns(from, computed.toReversed()));
  }

  #renameTablesAndColumns(): void {
    for (const { from, to } of tableRenames(this.change)) {
      for (const sql of this.ddl.renameTable(from, to)) this.#actions.push({ sql, defines: [from, to] });
    }
    for (const table of this.#kept) {
      const gone = computedColumnsDroppedFrom(table).map(({ name }) => name);
      for (const [from, to] of columnRenames(table, gone)) {
        this.#define(table.name, this.ddl.renameColumn(table.name, from, to));
      }
    }
  }

  #addColumns({ name, columns }: KeptTable): void {
    const added = columns.filter(({ from, to }) => !from && to.computedSql === undefined);
    this.#add(name, added.map(asAdded));
  }

  #add(table: TableName, fields: readonly MappedColumn[]): void {
    if (fields.length === 0) return;
    this.#define(
      table,
      this.ddl.addColumns(
        table,
        fields.map((field) => this.#writer.columnDefinition(field)),
      ),
    );
  }

  #dropKeysAndIndexes(table: TableChange): void {
    // A table that is dropped keeps these, unless another table is about to take its name, and so theirs.
    const givesWay = table.from && tableId(table.from) !== tableId(table.name) && this.ddl.sharesRuleNames;
    if (!isKept(table) && !givesWay) return;
    if (isKept(table) && this.ddl.needsIndexesThroughout) this.#addTemporaryIndexes(table);
    this.#dropRules(table, () => true, table.name);
  }

  #addTemporaryIndexes(table: KeptTable): void {
    const { kept, dropped } = this.#rules.get(table)!;
    const isIndex = ({ kind }: Rule): boolean => kind !== 'foreign key' && kind !== 'check';
    if (!dropped.some(isIndex)) return;
    const remaining = kept.map(([, rule]) => rule);
    const identity = table.from.columns.find(({ isIdentity }) => isIdentity);
    const identityName = table.columns.find(({ from }) => identity && from === identity)?.to.name;
    const droppedIdentity = table.droppedColumns.find(({ field }) => field === identity)?.name;
    const needed = [
      ...remaining.filter(({ kind }) => kind === 'foreign key').map(({ columns }) => columns),
      ...(identity && dropped.some(({ kind }) => kind === 'primary key')
        ? [[identityName ?? droppedIdentity!]]
        : []),
    ];
    for (const [position, columns] of needed.entries()) {
      if (remaining.some((rule) => isIndex(rule) && startsWith(rule.columns, columns))) continue;
      const name = `relata_support_${position}`;
      this.#define(
        table.name,
        this.#writer.createIndex(table.name, { name, columns, isUnique: false, filter: undefined }),
      );
      if (columns[0] !== droppedIdentity) this.#temporaryIndexes.push([table, name]);
    }
  }

  #renameRules(): void {
    const renames = this.#kept.flatMap((table) =>
      this.#rules.get(table)!.kept.flatMap(([from, to]): Rename<[TableName, Rule['kind']]>[] => {
        const found = from.name === to.name ? undefined : findRule(this.live, table.from, from);
        const { schema } = table.name;
        return found
          ? [
              {
                subject: [table.name, found.kind],
                from: { schema, name: found.name },
                to: { schema, name: to.name },
              },
            ]
          : [];
      }),
    );
    for (const {
      subject: [table, kind],
      from,
      to,
    } of inSafeOrder(renames)) {
      this.#define(table, this.ddl.rename(table, { kind, name: from.name }, to.name));
    }
  }

  /** Converts, assigns, drops and then tightens. A column with no assignments needs only one step. */
  #changeColumns(table: KeptTable): void {
    const stored = table.columns.filter(({ to }) => to.computedSql === undefined);
    const assigned = stored.filter(needsUpdates);
    const loose = (column: ColumnChange): MappedColumn => {
      if (!assigned.includes(column)) return withoutNewIdentity(column);
      return column.from
        ? { ...withoutNewIdentity(column), isNullable: column.from.isNullable || column.to.isNullable }
        : asAdded(column);
    };
    this.#alterColumns(
      table,
      stored,
      (column) =>
        column.from ? { ...column.from, name: column.to.name, computedSql: undefined } : asAdded(column),
      loose,
    );
    this.#run(this.#data.assignments(table, assigned));
    const dropped = table.droppedColumns.filter(({ field }) => field.computedSql === undefined);
    if (dropped.length > 0) {
      this.#define(
        table.name,
        ...this.ddl.dropColumns(
          table.name,
          dropped.map(({ field, name }) => ({ ...field, name })),
        ),
      );
    }
    this.#alterColumns(table, stored, loose, withoutNewIdentity);
    this.#add(
      table.name,
      table.columns.flatMap(({ from, to }) => (!from && to.computedSql !== undefined ? to : [])),
    );
  }

  #addKeysAndIndexes(table: KeptTable): void {
    this.#addRules(table, ({ kind }) => kind === 'primary key');
    this.#alterColumns(table, table.columns, withoutNewIdentity, ({ to }) => to);
    this.#addRules(table, ({ kind }) => kind !== 'foreign key');
  }

  #alterColumns(
    table: KeptTable,
    columns: readonly ColumnChange[],
    before: (column: ColumnChange) => MappedColumn,
    after: (column: ColumnChange) => MappedColumn,
  ): void {
    const liveTable = this.live?.find(table.from);
    const steps = columns.flatMap((column) => {
      const [from, to] = [before(column), after(column)];
      const isSame = isSameDefinition(from, to) && !rewritesValues(this.alter.conversions, from, to);
      return isSame
        ? []
        : { from, to, live: liveTable && column.from && this.live!.findColumn(liveTable, column.from.name) };
    });
    if (steps.length > 0) this.#define(table.name, ...this.ddl.alterColumns(table, steps));
  }

  #createEmptyTables(): void {
    const empty = this.change.tables.filter(({ from, source }) => !from && !source);
    const missing = new Set(empty.map(({ name }) => tableId(name)));
    for (const table of empty) {
      missing.delete(tableId(table.name));
      // In a cycle, one foreign key refers to a table that is not there yet. It is added at the end.
      this.#createTable(
        table,
        table.to!.foreignKeys.filter(({ principalTable }) => !missing.has(tableId(principalTable))),
      );
    }
  }

  #createTable(table: TableChange, foreignKeys: readonly ForeignKey[]): void {
    this.#define(table.name, this.#writer.createTable(table.to!, foreignKeys));
    const { added } = this.#rules.get(table)!;
    const isLeft = ({ kind, name }: Rule): boolean =>
      kind === 'index' || (kind === 'foreign key' && !foreignKeys.some((each) => each.name === name));
    added.splice(0, added.length, ...rulesOf(table.to!).filter(isLeft));
    this.#addRules(table, ({ kind }) => kind === 'index');
  }

  #dropRules(table: TableChange, isDue: (rule: Rule) => boolean, name: TableName): void {
    for (const rule of take(this.#rules.get(table)!.dropped, isDue)) {
      const found = findRule(this.live, table.from!, rule);
      if (found) this.#define(name, this.ddl.drop(name, found));
    }
  }

  #addRules(table: TableChange, isDue: (rule: Rule) => boolean): void {
    for (const rule of take(this.#rules.get(table)!.added, isDue)) {
      this.#define(table.name, this.#addRule(table, rule));
    }
  }

  #addRule(table: TableChange, rule: Rule): string {
    const { name } = table;
    const add = `ALTER TABLE ${this.#nameOf(name)} ADD`;
    if (rule.kind === 'index') return this.#writer.createIndex(name, rule);
    if (rule.kind === 'check') {
      return `${add} CONSTRAINT ${this.alter.dialect.quote(rule.name)} CHECK (${rule.sql})`;
    }
    if (rule.kind !== 'foreign key') {
      return `${add} ${this.#writer.keyDefinition(rule, rule.kind === 'unique' ? 'UNIQUE' : 'PRIMARY KEY')}`;
    }
    const oldColumns = rule.columns
      .map((column) => table.columns.find(({ to }) => to.name === column)!.from?.name)
      .join();
    const old =
      table.from &&
      rulesOf(table.from).find(({ kind, columns }) => kind === rule.kind && columns.join() === oldColumns);
    return (
      this.#writer.addForeignKey(name, rule) + ((old && findRule(this.live, table.from, old)?.extraSql) ?? '')
    );
  }

  #nameOf(table: TableName): string {
    return quoteTable(table, this.alter.dialect.quote);
  }

  #define({ schema, name }: TableName, ...actions: readonly (string | Action)[]): void {
    for (const action of actions) {
      this.#actions.push(typeof action === 'string' ? { sql: action, defines: [{ schema, name }] } : action);
    }
  }

  #run(statements: readonly string[]): void {
    for (const sql of statements) this.#actions.push({ sql });
  }
}

/** Removes the items that pass the test from a list, and returns them. */
function take<Item>(items: Item[], isTaken: (item: Item) => boolean): Item[] {
  const taken = items.filter(isTaken);
  items.splice(0, items.length, ...items.filter((item) => !taken.includes(item)));
  return taken;
}

function computedColumnsDroppedFrom({ droppedColumns }: TableChange): MappedColumn[] {
  return droppedColumns.map(({ field }) => field).filter(({ computedSql }) => computedSql !== undefined);
}

/** Whether adding the column can give every row its value, which is far quicker than an update. */
function isFilledByAdding({ from, copy, isNumbered, fill, seeds }: ColumnChange): boolean {
  return !from && !copy && !isNumbered && (fill ? fill.kind !== 'expression' : seeds.length === 0);
}

function needsUpdates(column: ColumnChange): boolean {
  return isFilledByAdding(column) ? column.seeds.length > 0 : assignmentsOf(column).length > 0;
}

/** A new column as it is first added. */
function asAdded(column: ColumnChange): MappedColumn {
  const { to, fill } = column;
  return isFilledByAdding(column)
    ? { ...to, isIdentity: false, defaultSql: fill?.value }
    : { ...to, isIdentity: false, defaultSql: undefined, isNullable: true };
}

/** A column becomes an identity last, because it must be in a key by then. */
function withoutNewIdentity({ from, to }: ColumnChange): MappedColumn {
  return { ...to, isIdentity: to.isIdentity && from?.isIdentity === true };
}

export function isSameDefinition(a: MappedColumn, b: MappedColumn): boolean {
  return (
    a.storeType === b.storeType &&
    a.isNullable === b.isNullable &&
    a.isIdentity === b.isIdentity &&
    a.defaultSql === b.defaultSql &&
    a.computedSql === b.computedSql
  );
}
