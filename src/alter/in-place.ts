import {
  DdlWriter,
  quoteTable,
  tableId,
  type ForeignKey,
  type MappedColumn,
  type TableName,
} from '../relational';
import { namesOf } from '../util/text';
import type { Action } from './action';
import type { AlterDialect } from './alter-dialect';
import {
  asAdded,
  ColumnStates,
  computedColumnsAddedTo,
  computedColumnsDroppedFrom,
  isOnChangingComputedColumn,
  needsUpdates,
  storedColumnsAddedTo,
  storedColumnsDroppedFrom,
  thawedColumnsOf,
  withoutNewIdentity,
  type ColumnStep,
} from './column-phases';
import { disturbsInPlace, sqlOf, type Disturbs } from './constraint-changes';
import { DataStatements } from './data-statements';
import type { LiveRule } from './live/find-rule';
import type { LiveSchema } from './live/live-schema';
import { emptyTablesOf, schemaCreations } from './new-tables';
import { columnRenames, tableRenames } from './renames';
import { isBuiltOnline, RuleWork } from './rule-work';
import { RuleWriter } from './rule-writer';
import {
  isKept,
  type ColumnChange,
  type KeptTable,
  type Rule,
  type SchemaChange,
  type TableChange,
} from './schema-change';
import type { Target } from './target';

/** The statements of a database that can alter its columns and constraints, and roll that back. */
export interface InPlaceDdl {
  renameTable(from: TableName, to: TableName): string[];
  renameColumn(table: TableName, from: string, to: string): string;
  /** Each of `definitions` is a column as `CREATE TABLE` has it. */
  addColumns(table: TableName, definitions: readonly string[]): string;
  dropColumns(table: TableName, columns: readonly MappedColumn[]): string[];
  alterColumns(table: KeptTable, steps: readonly ColumnStep[], live: LiveSchema | undefined): string[];
  /** Present if other objects must be out of the way while columns change their types. */
  readonly aroundAltering?: (
    steps: ReadonlyMap<KeptTable, readonly ColumnStep[]>,
    statements: readonly string[],
  ) => Action[];
  /** Makes a computed column an ordinary one that keeps its values. */
  stopComputing(table: TableName, column: MappedColumn): string[];
  drop(table: TableName, rule: LiveRule): string;
  rename(table: TableName, rule: LiveRule, to: string): string;
  /** Whether a rule must be dropped while one of its columns is altered, besides those that must on every database. */
  readonly isInTheWay?: Disturbs;
}

export function inPlaceActions(
  change: SchemaChange,
  target: Target,
  alter: AlterDialect,
  ddl: InPlaceDdl,
): Action[] {
  return new InPlaceWriter(change, target, alter, ddl).write();
}

class InPlaceWriter {
  readonly #actions: Action[] = [];
  readonly #writer: DdlWriter;
  readonly #data: DataStatements;
  readonly #kept: readonly KeptTable[];
  readonly #rules: RuleWork;
  readonly #ruleWriter: RuleWriter;
  readonly #columns: ColumnStates;

  constructor(
    private readonly change: SchemaChange,
    private readonly target: Target,
    private readonly alter: AlterDialect,
    private readonly ddl: InPlaceDdl,
  ) {
    const disturbs: Disturbs = (...args) => disturbsInPlace(...args) || ddl.isInTheWay?.(...args) === true;
    this.#writer = new DdlWriter(alter.dialect);
    this.#data = new DataStatements(change, alter);
    this.#kept = change.tables.filter(isKept);
    this.#rules = new RuleWork(change, target, disturbs, () => true);
    this.#ruleWriter = new RuleWriter(alter.dialect, alter.lexicon);
    this.#columns = new ColumnStates(alter);
  }

  write(): Action[] {
    const { tables, seedInserts } = this.change;
    this.#run(...schemaCreations(this.change, this.alter.dialect));
    for (const table of tables) this.#dropRules(table, ({ kind }) => kind === 'foreign key', table.from!);
    for (const table of this.#kept) this.#releaseColumns(table);
    this.#actions.push(...this.#data.deletes('old'));
    this.#renameTablesAndColumns();
    for (const table of this.#kept) this.#addColumns(table, storedColumnsAddedTo(table).map(asAdded));
    // Copying looks rows up by the old keys and indexes, so those are dropped afterwards.
    this.#actions.push(...this.#data.copies());
    for (const table of tables) this.#dropKeysAndIndexes(table);
    for (const { subject, from, to } of this.#rules.renames()) {
      this.#run(this.ddl.rename(subject.table, { kind: subject.kind, name: from.name }, to.name));
    }
    for (const table of tables.filter(({ source }) => source)) {
      this.#createTable(table, []);
      this.#actions.push(this.#data.insert(table));
    }
    this.#changeColumns();
    for (const { name } of tables.filter(({ to }) => !to)) {
      this.#run(`DROP TABLE ${quoteTable(name, this.alter.dialect.quote)}`);
    }
    for (const table of this.#kept) this.#addKeysAndIndexes(table);
    for (const [table, foreignKeys] of emptyTablesOf(this.change)) this.#createTable(table, foreignKeys);
    this.#run(...seedInserts);
    for (const table of tables) this.#addRules(table, ({ kind }) => kind === 'foreign key');
    return this.#actions;
  }

  /** Drops what would stop a column from being renamed or changed: checks, partial indexes and computed columns. */
  #releaseColumns(table: KeptTable): void {
    const { from } = table;
    this.#dropRules(
      table,
      (rule) => sqlOf(rule) !== undefined || isOnChangingComputedColumn(rule, table),
      from,
    );
    for (const column of thawedColumnsOf(table)) this.#run(...this.ddl.stopComputing(from, column.from!));
    this.#dropColumns(from, computedColumnsDroppedFrom(table).toReversed());
  }

  #renameTablesAndColumns(): void {
    for (const { from, to } of tableRenames(this.change)) this.#run(...this.ddl.renameTable(from, to));
    for (const table of this.#kept) {
      for (const [from, to] of columnRenames(table, namesOf(computedColumnsDroppedFrom(table)))) {
        this.#run(this.ddl.renameColumn(table.name, from, to));
      }
    }
  }

  #addColumns({ name }: KeptTable, fields: readonly MappedColumn[]): void {
    const definitions = fields.map((field) => this.#writer.columnDefinition(field));
    if (fields.length > 0) this.#run(this.ddl.addColumns(name, definitions));
  }

  #dropColumns(table: TableName, fields: readonly MappedColumn[]): void {
    if (fields.length > 0) this.#run(...this.ddl.dropColumns(table, fields));
  }

  #dropKeysAndIndexes(table: TableChange): void {
    // A table that is dropped keeps these, unless another table is about to take its name, and so theirs.
    const givesWay = table.from && tableId(table.from) !== tableId(table.name);
    if (isKept(table) || givesWay) this.#dropRules(table, () => true, table.name);
  }

  #changeColumns(): void {
    this.#alterColumns(this.#columns.converted);
    for (const table of this.#kept) {
      this.#actions.push(...this.#data.assignments(table, table.columns.filter(needsUpdates)));
    }
    for (const table of this.#kept) this.#dropColumns(table.name, storedColumnsDroppedFrom(table));
    this.#alterColumns(withoutNewIdentity);
    for (const table of this.#kept) {
      this.#addColumns(
        table,
        computedColumnsAddedTo(table).map(({ to }) => to),
      );
    }
  }

  #addKeysAndIndexes(table: KeptTable): void {
    this.#addRules(table, ({ kind }) => kind === 'primary key');
    this.#alterColumns(({ to }) => to, [table]);
    this.#addRules(table, ({ kind }) => kind !== 'foreign key');
  }

  /** All tables go through a phase together, because a view may join two columns that both change their type. */
  #alterColumns(phase: (column: ColumnChange) => MappedColumn, tables = this.#kept): void {
    const steps = new Map(tables.map((table) => [table, this.#columns.advance(table.columns, phase)]));
    const statements = [...steps].flatMap(([table, each]) =>
      each.length > 0 ? this.ddl.alterColumns(table, each, this.target.live) : [],
    );
    this.#actions.push(
      ...(this.ddl.aroundAltering?.(steps, statements) ?? statements.map((sql) => ({ sql }))),
    );
  }

  #createTable(table: TableChange, foreignKeys: readonly ForeignKey[]): void {
    this.#run(this.#writer.createTable(table.to!, foreignKeys));
    this.#rules.markCreated(table, foreignKeys);
    this.#addRules(table, ({ kind }) => kind === 'index');
  }

  #dropRules(table: TableChange, isDue: (rule: Rule) => boolean, name: TableName): void {
    for (const live of this.#rules.takeDropped(table, isDue)) this.#run(this.ddl.drop(name, live));
  }

  #addRules(table: TableChange, isDue: (rule: Rule) => boolean): void {
    for (const added of this.#rules.takeAdded(table, ({ rule }) => isDue(rule))) {
      const onlineIndex = isBuiltOnline(table, added, this.target)
        ? { schema: table.name.schema, name: added.rule.name }
        : undefined;
      this.#actions.push({ sql: this.#ruleWriter.add(table, added), onlineIndex });
    }
  }

  #run(...statements: readonly string[]): void {
    for (const sql of statements) this.#actions.push({ sql });
  }
}
