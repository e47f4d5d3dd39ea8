import {
  disturbsInPlace,
  renamedColumn,
  RuleWork,
  RuleWriter,
  sameNames,
  TableIndex,
  type AlterStatement,
  type CatalogObject,
  type KeptTable,
  type LiveRule,
  type LiveSchema,
  type Names,
  type NewRule,
  type Rule,
  type SchemaChange,
  type TableChange,
  type Target,
} from '../../../alter';
import { DdlWriter, type Index, type MappedColumn, type TableName } from '../../../relational';
import { startsWith } from '../../../util/collections';
import { namesOf } from '../../../util/text';
import { GENERATED_KEY } from '../introspect/schema-reader';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import type { ColumnDefinitions } from './column-definitions';
import { addClause, alteration, alterTable, definition, dropClause, renamerOf } from './statements';

const { quote } = mysql;
const ruleWriter = new RuleWriter(mysql, LEXICON);
const writer = new DdlWriter(mysql);

/** Writes the statements that drop, rename and add keys, indexes, checks and foreign keys, each with its undoing. */
export class RuleStatements {
  readonly work: RuleWork;
  readonly #live: LiveSchema | undefined;
  readonly #tables: TableIndex;
  readonly #supports: [KeptTable, Index][] = [];

  constructor(
    private readonly change: SchemaChange,
    target: Target,
    private readonly definitions: ColumnDefinitions,
  ) {
    this.#live = target.live;
    // A primary key is always called PRIMARY, so it needs no renaming.
    this.work = new RuleWork(
      change,
      target,
      disturbsInPlace,
      ({ kind }) => kind !== 'check' && kind !== 'foreign key',
    );
    this.#tables = new TableIndex(change);
  }

  /** `names` says whether the tables and columns have been renamed by then. */
  drop(
    table: TableChange,
    names: Names,
    isDue: (rule: Rule, live: LiveRule | undefined) => boolean,
  ): AlterStatement[] {
    return this.work.takeDropped(table, isDue).flatMap((live) => this.dropObject(table, live, names));
  }

  dropObject(table: TableChange, rule: LiveRule, names: Names): AlterStatement[] {
    const name = names === 'old' ? table.from! : table.name;
    const { object } = rule;
    if (!object) return [definition(name, alterTable(name, [dropClause(rule)]))];
    const column = this.columnWithCheck(table, rule);
    if (!column) return alteration(name, [[dropClause(rule), this.#restoringClause(table, object, names)]]);
    const withCheck = this.definitions.of(column, column);
    this.definitions.markCheckDropped(column);
    return alteration(name, [[`MODIFY ${this.definitions.of(column, column)}`, `MODIFY ${withCheck}`]]);
  }

  /** MariaDB can drop a check that is written in a column's definition only by defining the column again. */
  columnWithCheck(
    { from, columns, droppedColumns }: TableChange,
    { kind, name }: LiveRule,
  ): MappedColumn | undefined {
    const check =
      kind === 'check' ? this.#live?.find(from!)?.checks.find((each) => each.name === name) : undefined;
    const fields = [
      ...columns.flatMap((column) => column.from ?? []),
      ...droppedColumns.map(({ field }) => field),
    ];
    return fields.find((field) => sameNames([field.name], [check?.partOfColumn ?? '']));
  }

  #restoringClause(table: TableChange, object: CatalogObject, names: Names): string {
    if (object.kind !== 'foreign key') {
      return addClause(object, names === 'old' ? (sql) => sql : renamerOf(table));
    }
    const foreignKey = this.#live!.find(table.from!)!.foreignKeys.find(({ name }) => name === object.name)!;
    const principalId = this.#live!.idOf(foreignKey.principalTable);
    const principal = this.change.tables.find(({ from }) => from && this.#live!.idOf(from) === principalId);
    const renamed = {
      ...foreignKey,
      columns: foreignKey.columns.map((name) => renamedColumn(table, name)),
      ...(principal && {
        principalTable: principal.name,
        principalColumns: foreignKey.principalColumns.map((name) => renamedColumn(principal, name)),
      }),
    };
    return `ADD ${ruleWriter.foreignKey(names === 'old' ? foreignKey : renamed, object.definition!)}`;
  }

  add(table: TableChange, isDue: (added: NewRule) => boolean): AlterStatement[] {
    return this.work
      .takeAdded(table, isDue)
      .map((added) =>
        definition(
          table.name,
          this.#addition(table, added),
          alterTable(table.name, [dropClause(added.rule)]),
        ),
      );
  }

  #addition(table: TableChange, { rule, previous }: NewRule): string {
    const object = previous?.object;
    if (object?.kind === 'index') {
      return alterTable(table.name, [addClause({ ...object, name: rule.name }, renamerOf(table))]);
    }
    // A check that was a part of its column was named after it.
    const name = previous && this.columnWithCheck(table, previous) ? previous.modelName : rule.name;
    return ruleWriter.add(table, { rule: { ...rule, name }, previous });
  }

  renames(): AlterStatement[] {
    return this.work
      .renames()
      .filter(({ subject }) => subject.kind !== 'primary key')
      .flatMap(({ subject, from, to }) => {
        const clause = (a: TableName, b: TableName): string =>
          `RENAME INDEX ${quote(a.name)} TO ${quote(b.name)}`;
        return alteration(subject.table, [[clause(from, to), clause(to, from)]]);
      });
  }

  /** The clauses that replace the primary key. They go in one statement, because a server may never allow a table to have none. */
  primaryKeyClauses(table: KeptTable): (readonly [string, string])[] {
    const isKey = ({ kind }: Rule): boolean => kind === 'primary key';
    const [old] = this.work.takeDropped(table, isKey);
    const [added] = this.work.takeAdded(table, ({ rule }) => isKey(rule));
    const { name } = GENERATED_KEY;
    const generatedKey = [
      `ADD COLUMN ${writer.columnDefinition(GENERATED_KEY)} INVISIBLE PRIMARY KEY FIRST`,
      `DROP COLUMN ${quote(name)}`,
    ] as const;
    const hasGeneratedKey =
      this.#live?.find(table.from)?.hasGeneratedKey === true && !namesOf(table.from.columns).includes(name);
    const clauses: (readonly [string, string])[] = [];
    if (old) clauses.push(['DROP PRIMARY KEY', old.object ? addClause(old.object, renamerOf(table)) : '']);
    if (added && hasGeneratedKey) clauses.push([generatedKey[1], generatedKey[0]]);
    if (added) clauses.push([`ADD ${ruleWriter.constraint({ rule: added.rule })}`, 'DROP PRIMARY KEY']);
    else if (old && this.#live?.catalog.settings?.generatesKeys === 'ON') clauses.push(generatedKey);
    return clauses;
  }

  /** A foreign key must have an index at every moment. These stand in for the ones that are about to be dropped. */
  addSupports(table: KeptTable): AlterStatement[] {
    const { kept, dropped } = this.work.of(table);
    const isIndex = ({ kind }: Rule): boolean => kind !== 'foreign key' && kind !== 'check';
    if (!dropped.some(isIndex)) return [];
    const remaining = kept.map(([, rule]) => rule);
    const unsupported = remaining.filter(
      ({ kind, columns }) =>
        kind === 'foreign key' &&
        !remaining.some((rule) => isIndex(rule) && startsWith(rule.columns, columns)),
    );
    return unsupported.map(({ columns }, position) => {
      const index = { name: `relata_support_${position}`, columns, isUnique: false, filter: undefined };
      this.#supports.push([table, index]);
      return definition(
        table.name,
        writer.createIndex(table.name, index),
        alterTable(table.name, [dropClause({ kind: 'index', ...index })]),
      );
    });
  }

  dropSupports(): AlterStatement[] {
    return this.#supports.map(([{ name }, index]) =>
      definition(
        name,
        alterTable(name, [dropClause({ kind: 'index', ...index })]),
        writer.createIndex(name, index),
      ),
    );
  }

  /** The tables that the foreign keys which are dropped or added refer to. */
  principals(): TableName[] {
    return this.change.tables.flatMap((table) => {
      const { dropped, added } = this.work.of(table);
      return [
        ...dropped.flatMap((rule) =>
          rule.kind === 'foreign key' ? this.#tables.oldNamed(rule.principalTable).name : [],
        ),
        ...added.flatMap((rule) => (rule.kind === 'foreign key' ? rule.principalTable : [])),
      ];
    });
  }
}
