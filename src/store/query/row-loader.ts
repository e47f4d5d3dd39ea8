import { chunked } from '../../common/collections';
import type { DbValue } from '../../model/db-value';
import type { EntityType, Property, Relationship, SkipNavigation } from '../../model/model';
import { keysPerStatement, rowCountShape } from '../../sql/statements/conditions';
import type { RowsArgument } from '../../sql/statements/expressions';
import type { SelectNode } from '../../sql/statements/nodes';
import type { Executor } from '../../sql/statements/query-dialect';
import type { PrincipalMatch, StoredRow } from '../../tracking';
import type { StoreContext } from '../store-context';
import type { ParsedQuery } from './parse-query';
import { keyIsNotUnique } from './row-reader';
import { SelectBuilder, shapeOfQuery } from './select-builder';
import { SelectList, type RawRow } from './select-list';

export type Keys = readonly (readonly DbValue[])[];

/** The aliases of the table that is queried, and of the principals that are joined to it. */
const MAIN = 't';
const PRINCIPAL = 'p';

/** Runs the `SELECT` statements, and reads the rows that they return. It tracks nothing. */
export class RowLoader {
  constructor(
    private readonly context: StoreContext,
    private readonly executor: Executor,
  ) {}

  async select(query: ParsedQuery): Promise<StoredRow[]> {
    const build = (): SelectNode => this.#builder(query.type, MAIN).query(query);
    const { rows } = await this.executor.runShape(shapeOfQuery(this.context, query), build, query.args);
    return this.context.readerOf(query.type).refuseDuplicates(this.#read(query.type, MAIN, rows));
  }

  /** The row with a key that the user gave. A `Date` finds a key with microseconds too, if only one row has that millisecond. */
  async find(type: EntityType, key: readonly DbValue[]): Promise<StoredRow[]> {
    const build = (): SelectNode => {
      const builder = this.#builder(type, MAIN);
      return builder.rowsWhere([builder.equalsAnyRow(type.primaryKey, { position: 0, count: 1 }, 'filter')]);
    };
    const { rows } = await this.executor.runShape(`find one ${this.context.idOf(type)}`, build, [[key]]);
    if (rows.length > 1) throw keyIsNotUnique(this.context.readerOf(type));
    return this.#read(type, MAIN, rows);
  }

  /** The rows whose primary key is one of `keys`. */
  selectByPrimaryKeys(type: EntityType, keys: Keys): Promise<StoredRow[]> {
    return this.#selectByProperties(`find ${this.context.idOf(type)}`, type, type.primaryKey, keys);
  }

  selectPrincipals(relationship: Relationship, keys: Keys): Promise<StoredRow[]> {
    const shape = `principals ${this.context.idOf(relationship)}`;
    return this.#selectByProperties(shape, relationship.principal, relationship.principalKey, keys);
  }

  async selectDependents(relationship: Relationship, keys: Keys): Promise<StoredRow[]> {
    const { dependent } = relationship;
    const rows = await this.#selectInChunks(`dependents ${this.context.idOf(relationship)}`, keys, (chunk) =>
      this.#builder(dependent, MAIN).dependentsOf(relationship, chunk),
    );
    return this.context.readerOf(dependent).refuseDuplicates(this.#read(dependent, MAIN, rows));
  }

  /** Loads a many-to-many's join rows and their targets in one query. */
  async selectJoined(
    navigation: SkipNavigation,
    keys: Keys,
  ): Promise<{ joins: StoredRow[]; targets: StoredRow[] }> {
    const { joinEntityType, relationship, target, targetRelationship } = navigation;
    const rows = await this.#selectInChunks(`joined ${this.context.idOf(navigation)}`, keys, (chunk) => {
      const [joins, targets] = [this.#builder(joinEntityType, MAIN), this.#builder(target, PRINCIPAL)];
      const select = joins.dependentsOf(relationship, chunk);
      return {
        ...select,
        columns: [...joins.columns(), ...targets.columns()],
        joins: [...(select.joins ?? []), targets.joinTo(joins, targetRelationship)],
      };
    });
    return { joins: this.#read(joinEntityType, MAIN, rows), targets: this.#read(target, PRINCIPAL, rows) };
  }

  /** Asks the database which principal each of these dependents refers to. `keys` are the dependents' primary keys. */
  async matchPrincipals(
    relationship: Relationship,
    dependentKey: readonly Property[],
    keys: Keys,
  ): Promise<PrincipalMatch[]> {
    const listOf = (properties: readonly Property[], alias: string): SelectList =>
      new SelectList(
        properties.map((property) => this.context.codecOf(property)),
        alias,
      );
    const [own, principal] = [listOf(dependentKey, MAIN), listOf(relationship.principalKey, PRINCIPAL)];
    const rows = await this.#selectInChunks(`match ${this.context.idOf(relationship)}`, keys, (chunk) => {
      const dependents = this.#builder(relationship.dependent, MAIN);
      return {
        kind: 'select',
        columns: [...own.expressions(), ...principal.expressions()],
        from: dependents.table(),
        joins: [this.#builder(relationship.principal, PRINCIPAL).joinTo(dependents, relationship)],
        where: [dependents.equalsAnyRow(dependentKey, chunk)],
      };
    });
    return rows.map((row) => ({ dependentKey: own.read(row), principalKey: principal.read(row) }));
  }

  async #selectByProperties(
    shape: string,
    type: EntityType,
    properties: readonly Property[],
    keys: Keys,
  ): Promise<StoredRow[]> {
    const rows = await this.#selectInChunks(shape, keys, (chunk) => {
      const builder = this.#builder(type, MAIN);
      return builder.rowsWhere([builder.equalsAnyRow(properties, chunk)]);
    });
    return this.#read(type, MAIN, rows);
  }

  /** Runs one statement for as many keys as it can take, and more statements only if there are more keys. */
  async #selectInChunks(
    shape: string,
    keys: Keys,
    build: (chunk: RowsArgument) => SelectNode,
  ): Promise<readonly RawRow[]> {
    const { dialect } = this.context;
    const width = keys[0]?.length ?? 1;
    const results: (readonly RawRow[])[] = [];
    for (const chunk of chunked(keys, keysPerStatement(dialect, width))) {
      const fullShape = `${shape} ${rowCountShape(dialect, width, chunk.length)}`;
      const { rows } = await this.executor.runShape(
        fullShape,
        () => build({ position: 0, count: chunk.length }),
        [chunk],
      );
      results.push(rows);
    }
    return results.length === 1 ? results[0]! : results.flat();
  }

  #builder(type: EntityType, alias: string): SelectBuilder {
    return new SelectBuilder(this.context, type, alias);
  }

  #read(type: EntityType, alias: string, rows: readonly RawRow[]): StoredRow[] {
    const reader = this.context.readerOf(type);
    return reader.read(rows, reader.selectList(alias).names);
  }
}
