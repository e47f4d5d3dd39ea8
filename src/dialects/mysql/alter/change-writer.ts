import {
  asAdded,
  ColumnStates,
  computedColumnsAddedTo,
  computedColumnsDroppedFrom,
  DataStatements,
  emptyTablesOf,
  folded,
  isBuiltOnline,
  isKept,
  isOnChangingComputedColumn,
  needsUpdates,
  rewritesValues,
  rowChecksOf,
  sameNames,
  schemaCreations,
  storedColumnsAddedTo,
  storedColumnsDroppedFrom,
  thawedColumnsOf,
  touchedTables,
  withoutNewIdentity,
  type AlterDialect,
  type AlterStatement,
  type CatalogObject,
  type ColumnChange,
  type KeptTable,
  type LiveSchema,
  type NewRule,
  type RowCheck,
  type SchemaChange,
  type TableChange,
  type Target,
} from '../../../alter';
import {
  DdlWriter,
  quoteTable,
  tableId,
  type DatabaseColumn,
  type MappedColumn,
  type TableName,
} from '../../../relational';
import { isSubset, startsWith } from '../../../util/collections';
import { mysql } from '../schema/dialect';
import { ColumnDefinitions } from './column-definitions';
import { mysqlConversions } from './conversions';
import { repairDependents } from './dependents';
import { modifyColumns } from './modify-columns';
import { ReadLocks } from './read-locks';
import { renameColumns, renamedColumnsOf, renameTables } from './rename-statements';
import { RuleStatements } from './rule-statements';
import { alteration, alterTable, definition, renamerOf, underLocks } from './statements';

const { quote } = mysql;
const writer = new DdlWriter(mysql);

/**
 * Writes a change for a database that commits each definition, and that can create no table while it holds locks.
 *
 * 1. It renames things, and adds tables and columns. No row depends on this.
 * 2. If rows matter, it locks the tables, and checks the rows again. It copies and converts them, and adds the new rules.
 * 3. Still under those locks, it drops the old columns and tables. Only these statements cannot be undone.
 */
export class ChangeWriter {
  readonly #live: LiveSchema | undefined;
  readonly #kept: readonly KeptTable[];
  readonly #data: DataStatements;
  readonly #columns: ColumnStates;
  readonly #definitions: ColumnDefinitions;
  readonly #rules: RuleStatements;
  /** The rules that were dropped before the renames. */
  readonly #gone = new Set<CatalogObject>();

  constructor(
    private readonly change: SchemaChange,
    private readonly target: Target,
    private readonly alter: AlterDialect,
  ) {
    this.#live = target.live;
    this.#kept = change.tables.filter(isKept);
    this.#data = new DataStatements(change, alter);
    this.#columns = new ColumnStates(alter);
    this.#definitions = new ColumnDefinitions(target.live);
    this.#rules = new RuleStatements(change, target, this.#definitions);
  }

  write(): AlterStatement[] {
    const checks = rowChecksOf(this.change, this.alter, 'new').checks;
    const needsLocks = this.#needsLocks(checks);
    const principals = this.#rules.principals();
    const { trials, repairs } = repairDependents(this.change, this.#live);
    const preparation = [
      ...schemaCreations(this.change, mysql).map((sql) => ({ sql, defines: [], undo: [] })),
      ...trials,
      ...this.change.tables.flatMap((table) => this.#release(table)),
      ...renameTables(this.change),
      ...this.#kept.flatMap((table) => renameColumns(table, this.#live, this.#gone)),
      ...this.#kept.flatMap((table) => this.#addColumns(table, storedColumnsAddedTo(table), asAdded)),
      ...repairs,
      ...this.#createTables(),
    ];
    const work = [...this.#moveRows(), ...this.#changeColumns(), ...this.#addRules(), ...this.#dropOldData()];
    const online = this.#kept.flatMap((table) => this.#rules.add(table, () => true));
    return [
      ...preparation,
      ...(needsLocks && this.#live ? this.#locked(work, checks, principals) : work),
      ...online,
    ];
  }

  /** With no locks, MySQL can build an index or add a column while the application goes on. */
  #needsLocks(checks: readonly RowCheck[]): boolean {
    const changesRows = ({ source, deletedRows, unlinkedRows, columns }: TableChange): boolean =>
      (source ?? deletedRows ?? unlinkedRows[0]) !== undefined ||
      columns.some(
        (column) => column.copy !== undefined || column.isNumbered === true || needsUpdates(column),
      );
    const isConverted = ({ from, to }: ColumnChange): boolean =>
      from !== undefined && rewritesValues(mysqlConversions, from, to);
    // While a rule is being replaced, nothing enforces it.
    const replacesRules = (table: KeptTable): boolean => {
      const { dropped, added } = this.#rules.work.of(table);
      return dropped.length > 0 && added.some((rule) => rule.kind !== 'index' || rule.isUnique);
    };
    return (
      checks.some(({ isEnforced }) => !isEnforced) ||
      this.change.tables.some((table) => (table.from ?? table.source) && changesRows(table)) ||
      this.#kept.some((table) => replacesRules(table) || table.columns.some(isConverted))
    );
  }

  #locked(
    work: readonly AlterStatement[],
    checks: readonly RowCheck[],
    principals: readonly TableName[],
  ): AlterStatement[] {
    const live = this.#live!;
    const present = new Set(this.change.tables.map(({ name }) => live.idOf(name)));
    const reads = new ReadLocks((name) => present.has(live.idOf(name)) || live.find(name) !== undefined);
    const rewrite = (sql: string): string => reads.rewrite(sql);
    const statements = work.map((each) => (each.defines ? each : { ...each, sql: rewrite(each.sql) }));
    const lockedChecks = checks.map((check) => ({
      ...check,
      rows: rewrite(check.rows),
      probe: check.probe && rewrite(check.probe),
    }));
    const written = [
      ...touchedTables(this.change).keys(),
      ...this.change.tables.filter(({ from }) => !from),
    ].map(({ name }) => name);
    const locks = [
      ...new Map([...written, ...principals].map((name) => [live.idOf(name), name])).values(),
      ...reads.locks,
    ];
    return underLocks(
      locks,
      statements.map((each, position) =>
        position === 0 ? { ...each, checks: lockedChecks, startsRowWork: true } : each,
      ),
    );
  }

  /** Drops what would stop a rename, what would get another name by it, and the computed columns that go. */
  #release(table: TableChange): AlterStatement[] {
    const { from } = table;
    if (!from) return [];
    const isRenamed = tableId(from) !== tableId(table.name);
    const losesChecks =
      isRenamed ||
      (isKept(table) && renamedColumnsOf(table).length + computedColumnsDroppedFrom(table).length > 0);
    const rules = this.#rules.drop(table, 'old', (rule, live) => {
      const isDue =
        isOnChangingComputedColumn(rule, table) ||
        (rule.kind === 'check' &&
          (losesChecks ||
            (isKept(table) &&
              live !== undefined &&
              this.#rules.columnWithCheck(table, live) !== undefined))) ||
        (isRenamed && live?.object?.hasGeneratedName === true);
      if (isDue && live?.object) this.#gone.add(live.object);
      return isDue;
    });
    const thawed = thawedColumnsOf(table).map(
      ({ from: old }) =>
        [
          `MODIFY ${this.#definitions.of(old, { ...old!, computedSql: undefined })}`,
          `MODIFY ${this.#definitions.of(old, old!)}`,
        ] as const,
    );
    const computed = computedColumnsDroppedFrom(table)
      .toReversed()
      .map(
        (field) =>
          [
            `DROP COLUMN ${quote(field.name)}`,
            `ADD COLUMN ${this.#definitions.of(field, field)}${this.#placeOf(field)}`,
          ] as const,
      );
    return [...rules, ...alteration(from, thawed), ...alteration(from, computed)];
  }

  #placeOf(field: MappedColumn): string {
    const columns = this.#live?.find(field.table)?.columns ?? [];
    const previous = columns[columns.indexOf(this.#live?.columnOf(field) as DatabaseColumn) - 1];
    return previous ? ` AFTER ${quote(previous.name)}` : '';
  }

  #addColumns(
    table: KeptTable,
    columns: readonly ColumnChange[],
    phase: (column: ColumnChange) => MappedColumn,
  ): AlterStatement[] {
    return alteration(
      table.name,
      columns.map((column) => [
        `ADD COLUMN ${this.#definitions.of(column.replaces, phase(column), renamerOf(table))}`,
        `DROP COLUMN ${quote(column.to.name)}`,
      ]),
    );
  }

  /** A foreign key to an old table is added later, because that table's key may be about to change. */
  #createTables(): AlterStatement[] {
    const empty = emptyTablesOf(this.change);
    const isEmpty = (name: TableName): boolean =>
      empty.some(([table]) => tableId(table.name) === tableId(name));
    const tables = [
      ...this.change.tables.filter(({ source }) => source).map((table) => [table, []] as const),
      ...empty.map(
        ([table, foreignKeys]) =>
          [table, foreignKeys.filter(({ principalTable }) => isEmpty(principalTable))] as const,
      ),
    ];
    return tables.flatMap(([table, foreignKeys]) => {
      this.#rules.work.markCreated(table, foreignKeys);
      // The table goes as a whole, so its indexes need no undoing. A foreign key may need one of them.
      const indexes = this.#rules
        .add(table, ({ rule }) => rule.kind === 'index')
        .map((each) => ({ ...each, undo: [] }));
      return [
        definition(
          table.name,
          writer.createTable(table.to!, foreignKeys),
          `DROP TABLE ${quoteTable(table.name, quote)}`,
        ),
        ...indexes,
      ];
    });
  }

  #moveRows(): AlterStatement[] {
    const { tables } = this.change;
    return [
      ...tables.flatMap((table) =>
        this.#rules.drop(
          table,
          'new',
          ({ kind }) => kind === 'foreign key' || (kind === 'check' && isKept(table)),
        ),
      ),
      ...this.#kept.flatMap((table) => this.#dropOwnForeignKeys(table)),
      ...this.#data.deletes('new'),
      // Copying looks rows up by the old keys and indexes, so those are dropped afterwards.
      ...this.#data.copies(),
      ...tables.filter(({ source }) => source).map((table) => this.#data.insert(table)),
      ...this.#kept.flatMap((table) => [
        ...this.#rules.addSupports(table),
        ...this.#rules.drop(table, 'new', ({ kind }) => kind !== 'primary key'),
      ]),
      ...this.#rules.renames(),
    ];
  }

  /** The user's own foreign key goes with its columns, as it would on the other databases. */
  #dropOwnForeignKeys(table: KeptTable): AlterStatement[] {
    const dropped = folded(table.droppedColumns.map(({ field }) => field.name));
    return (this.#live?.objectsOf(table.from, 'foreign key') ?? [])
      .filter(
        ({ columns }) =>
          isSubset(folded(columns), dropped) &&
          !table.from.foreignKeys.some((each) => sameNames(each.columns, columns)),
      )
      .flatMap((object) =>
        this.#rules.dropObject(table, { kind: 'foreign key', name: object.name, object }, 'new'),
      );
  }

  /** A column that leaves the primary key may become one that no key can have, so it changes after the key does. */
  #changeColumns(): AlterStatement[] {
    const leavesKey = (table: KeptTable, { from, to }: ColumnChange): boolean =>
      table.from.primaryKey?.columns.includes(from?.name ?? '') === true &&
      !table.to.primaryKey?.columns.includes(to.name);
    const change = (columnsOf: (table: KeptTable) => ColumnChange[]): AlterStatement[] => [
      ...this.#kept.flatMap((table) => this.#modify(table, columnsOf(table), this.#columns.converted)),
      ...this.#kept.flatMap((table) => this.#data.assignments(table, columnsOf(table).filter(needsUpdates))),
      ...this.#kept.flatMap((table) => this.#modify(table, columnsOf(table), withoutNewIdentity)),
    ];
    return [
      ...change((table) => table.columns.filter((column) => !leavesKey(table, column))),
      ...this.#kept.flatMap((table) => this.#replacePrimaryKey(table)),
      ...change((table) => table.columns.filter((column) => leavesKey(table, column))),
      ...this.#kept.flatMap((table) => [
        ...this.#addColumns(table, computedColumnsAddedTo(table), ({ to }) => to),
        ...this.#modify(table, table.columns, ({ to }) => to),
        ...this.#makeWayForSeeds(table),
      ]),
    ];
  }

  #modify(
    table: KeptTable,
    columns: readonly ColumnChange[],
    phase: (column: ColumnChange) => MappedColumn,
  ): AlterStatement[] {
    return modifyColumns(table, this.#columns.advance(columns, phase), this.#definitions);
  }

  /** An identity column must be in a key, so one that leaves the key stops being one in the same statement. */
  #replacePrimaryKey(table: KeptTable): AlterStatement[] {
    const clauses = this.#rules.primaryKeyClauses(table);
    if (clauses.length === 0) return [];
    const losing = table.columns.filter(
      (column) => this.#columns.of(column).isIdentity && !column.to.isIdentity,
    );
    const steps = this.#columns.advance(losing, (column) => ({
      ...this.#columns.of(column),
      isIdentity: false,
    }));
    return alteration(table.name, [
      ...steps.map(({ column, from, to }) => this.#modifyClauses(table, column.from!, from, to)),
      ...this.#lingering(table)
        .filter(({ now }) => now.isIdentity)
        .map(({ old, now }) => this.#modifyClauses(table, old, now, { ...now, isIdentity: false })),
      ...clauses,
    ]);
  }

  /** The new seed rows are inserted while the dropped columns are still there. */
  #makeWayForSeeds(table: KeptTable): AlterStatement[] {
    const required =
      table.newSeeds.length > 0 ? this.#lingering(table).filter(({ now }) => !now.isNullable) : [];
    return alteration(
      table.name,
      required.map(({ old, now }) =>
        this.#modifyClauses(
          table,
          old,
          { ...now, isIdentity: false },
          { ...now, isIdentity: false, isNullable: true },
        ),
      ),
    );
  }

  #lingering({ droppedColumns }: KeptTable): { old: MappedColumn; now: MappedColumn }[] {
    return droppedColumns
      .filter(({ field }) => field.computedSql === undefined)
      .map(({ field, name }) => ({ old: field, now: { ...field, name } }));
  }

  #modifyClauses(
    table: KeptTable,
    old: MappedColumn,
    from: MappedColumn,
    to: MappedColumn,
  ): readonly [string, string] {
    const clause = (field: MappedColumn): string =>
      `MODIFY ${this.#definitions.of(old, field, renamerOf(table))}`;
    return [clause(to), clause(from)];
  }

  #addRules(): AlterStatement[] {
    const isDue = (table: KeptTable, added: NewRule): boolean => {
      const servesForeignKey = table.to.foreignKeys.some(({ columns }) =>
        startsWith(added.rule.columns, columns),
      );
      return (
        added.rule.kind !== 'foreign key' && (servesForeignKey || !isBuiltOnline(table, added, this.target))
      );
    };
    return [
      ...this.#kept.flatMap((table) => this.#rules.add(table, (added) => isDue(table, added))),
      ...this.#data.seedInserts(),
      ...this.change.tables.flatMap((table) =>
        this.#rules.add(table, ({ rule }) => rule.kind === 'foreign key'),
      ),
      ...this.#rules.dropSupports(),
    ];
  }

  #dropOldData(): AlterStatement[] {
    const tables = this.change.tables.filter(({ to }) => !to).map(({ name }) => name);
    const losingColumns = this.#kept.filter((table) => storedColumnsDroppedFrom(table).length > 0);
    const dropTables = {
      sql: `DROP TABLE ${tables.map((name) => quoteTable(name, quote)).join(', ')}`,
      defines: tables,
    };
    // After the first drop, the rows cannot be copied again. If the run stops there, nobody may write to the other old columns.
    const hasCopies = this.change.tables.some(
      ({ source, columns }) => source ?? columns.some(({ copy }) => copy),
    );
    const hidden = hasCopies && this.#live ? losingColumns.slice(tables.length > 0 ? 0 : 1) : [];
    const namesIn = (table: KeptTable): [name: string, lastName: string][] =>
      storedColumnsDroppedFrom(table).map(({ name }, position) => [
        name,
        hidden.includes(table) && !this.#isChecked(table, name) ? `relata_copied_${position}` : name,
      ]);
    const rename = (from: string, to: string): string => `RENAME COLUMN ${quote(from)} TO ${quote(to)}`;
    return [
      ...hidden.flatMap((table) =>
        alteration(
          table.name,
          namesIn(table)
            .filter(([a, b]) => a !== b)
            .map(([a, b]) => [rename(a, b), rename(b, a)]),
        ),
      ),
      ...(tables.length > 0 ? [dropTables] : []),
      ...losingColumns.map((table) =>
        definition(
          table.name,
          alterTable(
            table.name,
            namesIn(table).map(([, name]) => `DROP COLUMN ${quote(name)}`),
          ),
        ),
      ),
    ];
  }

  /** MySQL cannot rename a column that a check uses. */
  #isChecked({ from }: KeptTable, column: string): boolean {
    return this.#live!.objectsOf(from, 'check').some(
      (check) => !this.#gone.has(check) && folded(check.columns).includes(column.toLowerCase()),
    );
  }
}
