import { chunked } from '../../common/collections';
import type { DbValue } from '../../model/db-value';
import type { EntityType, Property, Relationship, SkipNavigation } from '../../model/model';
import type { Query } from '../../sql/statements/query-dialect';
import type { Entry, LoadedRows } from '../../tracking';
import { Filters } from './filters';
import type { StoreContext } from '../store-context';
import { checkCount } from './query-arguments';
import { cellReader, selectList, type RawRow } from './row-reader';
import { keysPerStatement, Statement } from '../statement';

type Keys = readonly (readonly DbValue[])[];

export interface Selection {
  readonly where?: unknown;
  readonly orderBy?: unknown;
  readonly limit?: unknown;
  readonly offset?: unknown;
}

/** Runs the SELECT statements, and tracks the rows that they return. */
export class RowLoader {
  constructor(
    private readonly mapping: StoreContext,
    readonly loaded: LoadedRows,
    private readonly query: Query,
  ) {}

  async select(type: EntityType, selection: Selection): Promise<Entry[]> {
    const { where = {}, orderBy } = selection;
    const statement = new Statement(this.mapping.queries);
    const filters = new Filters(this.mapping, statement);
    const conditions = [...filters.where(type, where), ...filters.ofType(type)];
    return this.#selectWhere(
      type,
      statement,
      conditions,
      filters.orderBy(type, orderBy) + this.#paging(selection),
    );
  }

  selectByKeys(type: EntityType, properties: readonly Property[], keys: Keys): Promise<Entry[]> {
    return this.#inChunks(properties, keys, (statement, condition) => {
      const filters = new Filters(this.mapping, statement);
      return this.#selectWhere(type, statement, [condition, ...filters.ofType(type)], filters.orderBy(type));
    });
  }

  /** Loads a skip navigation's join rows and their targets together, and returns the join rows. */
  selectJoined(
    { joinEntityType, relationship, target, targetRelationship }: SkipNavigation,
    keys: Keys,
  ): Promise<Entry[]> {
    const joins = this.#selectList(joinEntityType, 't');
    const targets = this.#selectList(target, 'p');
    return this.#inChunks(relationship.foreignKey, keys, async (statement, condition) => {
      const order = new Filters(this.mapping, statement).orderBy(joinEntityType);
      const sql = `SELECT ${joins.sql}, ${targets.sql} FROM ${this.#joined(targetRelationship)} WHERE ${condition} ORDER BY ${order}`;
      const { rows } = await this.query(sql, statement.parameters);
      this.track(target, rows, targets.names);
      return this.track(joinEntityType, rows, joins.names);
    });
  }

  /** Asks the database which principal each dependent has, where it may match keys that differ, as `'ABC'` and `'abc'`. */
  async matchLoosely(relationship: Relationship, dependents: readonly Entry[]): Promise<void> {
    const { queries } = this.mapping;
    const isText = relationship.foreignKey.some(({ type }) => type === 'string');
    if (!isText || !queries.comparesTextLoosely) return;
    const keys = this.loaded.keysOfUnmatched(dependents, relationship);
    if (keys.length === 0) return;
    const keyProperties = dependents[0]!.layout.primaryKey.source.properties;
    const own = this.#cellReader(keyProperties, 't');
    const principals = this.#cellReader(relationship.principalKey, 'p');
    const rows = await this.#inChunks(keyProperties, keys, async (statement, condition) => {
      const sql = `SELECT ${own.sql}, ${principals.sql} FROM ${this.#joined(relationship)} WHERE ${condition}`;
      return (await this.query(sql, statement.parameters)).rows;
    });

    const matches = rows.map((row) => ({ dependentKey: own.read(row), principalKey: principals.read(row) }));
    this.loaded.connectMatches(dependents, relationship, matches);
  }

  track(type: EntityType, rows: readonly RawRow[], names: readonly string[]): Entry[] {
    return this.loaded.track(this.mapping.readerOf(type).read(rows, names));
  }

  async #selectWhere(
    type: EntityType,
    statement: Statement,
    conditions: readonly string[],
    order: string,
  ): Promise<Entry[]> {
    const { sql, names } = this.#selectList(type, 't');
    const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
    const table = this.mapping.schema.tableOf(type).sql;
    const { rows } = await this.query(
      `SELECT ${sql} FROM ${table} AS t${where} ORDER BY ${order}`,
      statement.parameters,
    );
    return this.track(type, rows, names);
  }

  async #inChunks<Item>(
    properties: readonly Property[],
    keys: Keys,
    run: (statement: Statement, condition: string) => Promise<readonly Item[]>,
  ): Promise<Item[]> {
    const { queries } = this.mapping;
    const operands = properties.map((property) => this.mapping.compared(property, 't.'));
    const results: (readonly Item[])[] = [];
    for (const chunk of chunked(keys, keysPerStatement(queries, operands.length))) {
      const statement = new Statement(queries);
      results.push(await run(statement, statement.isAnyOf(operands, chunk)));
    }
    return results.length === 1 ? (results[0] as Item[]) : results.flat();
  }

  #paging(selection: Selection): string {
    const limit = checkCount('limit', selection.limit);
    const offset = checkCount('offset', selection.offset);
    if (offset === undefined) return limit === undefined ? '' : ` LIMIT ${limit}`;
    return ` LIMIT ${limit ?? this.mapping.queries.noLimit} OFFSET ${offset}`;
  }

  /** The dependents as `t`, with their principals as `p`. */
  #joined({ dependent, principal, foreignKey, principalKey }: Relationship): string {
    const { schema } = this.mapping;
    const matches = foreignKey.map(
      (property, position) =>
        `p.${schema.columnOf(principalKey[position]!).sql} = t.${schema.columnOf(property).sql}`,
    );
    return `${schema.tableOf(dependent).sql} AS t JOIN ${schema.tableOf(principal).sql} AS p ON ${matches.join(' AND ')}`;
  }

  #selectList(type: EntityType, alias: string): { sql: string; names: string[] } {
    return selectList(this.mapping.queries, this.mapping.readerOf(type).columns, alias);
  }

  #cellReader(properties: readonly Property[], alias: string): ReturnType<typeof cellReader> {
    const { queries, schema } = this.mapping;
    return cellReader(
      queries,
      properties.map((property) => schema.columnOf(property)),
      alias,
    );
  }
}
