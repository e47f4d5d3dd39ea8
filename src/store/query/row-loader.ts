import type { EntityType, Navigation, Property, Relationship, SkipNavigation } from '../../model/model';
import type { PrincipalMatch, StoredRow } from '../../tracking/fix-up/loaded-rows';
import type { DbValue } from '../../values/db-value';
import type { StoreContext } from '../store-context';
import { everyRow, type Selection } from './parse/query';
import { keyIsNotUnique } from './row-reader';
import { SelectList, type RawRow } from './select-list';
import type { Keys, SelectRunner } from './select-runner';
import { JOIN, MAIN, PARENT, type Projection } from './select/select-builder';

const WHOLE_ROW: Projection = {
  shape: 'whole',
  columns: ({ conditions, table }) => conditions.context.readerOf(table.type).selectList(MAIN).expressions(),
};

/** Selects whole rows, for the tracker to make entities from. It tracks nothing itself. */
export class RowLoader {
  readonly #context: StoreContext;

  constructor(private readonly runner: SelectRunner) {
    this.#context = runner.context;
  }

  async select(selection: Selection): Promise<StoredRow[]> {
    return this.#readDistinct(selection.type, await this.runner.rows(selection, WHOLE_ROW));
  }

  /** The row with a key that the user gave. A `Date` finds a key with microseconds too, if only one row has that millisecond. */
  async find(type: EntityType, key: readonly DbValue[]): Promise<StoredRow[]> {
    const rows = await this.runner.run(
      'find',
      this.everyRow(type),
      (builder) => builder.rowsWithKeys(WHOLE_ROW, 1, 'filter'),
      [key],
    );
    if (rows.length > 1) throw keyIsNotUnique(this.#context.readerOf(type));
    return this.#read(type, MAIN, rows);
  }

  /** The rows whose primary key is one of `keys`. */
  async selectByPrimaryKeys(type: EntityType, keys: Keys): Promise<StoredRow[]> {
    const rows = await this.runner.runForKeys('by key', this.everyRow(type), keys, (builder, count) =>
      builder.rowsWithKeys(WHOLE_ROW, count, 'key'),
    );
    return this.#read(type, MAIN, rows);
  }

  /** The principals that these values of a foreign key refer to. The relationship need not have a navigation. */
  async selectReferenced(relationship: Relationship, keys: Keys): Promise<StoredRow[]> {
    const { principal, principalKey } = relationship;
    const shape = `referenced ${this.#context.idOf(relationship)}`;
    const rows = await this.runner.runForKeys(shape, this.everyRow(principal), keys, (builder, count) =>
      builder.rowsWithKeys(WHOLE_ROW, count, 'key', principalKey),
    );
    return this.#read(principal, MAIN, rows);
  }

  async selectPrincipals(navigation: Navigation, selection: Selection, keys: Keys): Promise<StoredRow[]> {
    return this.#read(
      navigation.target,
      MAIN,
      await this.runner.relatedRows(navigation, selection, WHOLE_ROW, keys),
    );
  }

  async selectDependents(navigation: Navigation, selection: Selection, keys: Keys): Promise<StoredRow[]> {
    return this.#readDistinct(
      navigation.target,
      await this.runner.relatedRows(navigation, selection, WHOLE_ROW, keys),
    );
  }

  /** Loads a many-to-many's join rows and their targets in one query. */
  async selectJoined(
    navigation: SkipNavigation,
    selection: Selection,
    keys: Keys,
  ): Promise<{ joins: StoredRow[]; targets: StoredRow[] }> {
    const { joinEntityType, target } = navigation;
    const projection: Projection = {
      shape: 'joined',
      hasJoinRows: true,
      columns: (sources) => [
        ...this.#context.readerOf(joinEntityType).selectList(JOIN).expressions(),
        ...WHOLE_ROW.columns(sources),
      ],
    };
    const rows = await this.runner.relatedRows(navigation, selection, projection, keys);
    return { joins: this.#read(joinEntityType, JOIN, rows), targets: this.#read(target, MAIN, rows) };
  }

  /** Asks the database which principal each of these dependents refers to. `keys` are the dependents' primary keys. */
  async matchPrincipals(
    relationship: Relationship,
    dependentKey: readonly Property[],
    keys: Keys,
  ): Promise<PrincipalMatch[]> {
    const listOf = (properties: readonly Property[], alias: string): SelectList =>
      new SelectList(
        properties.map((property) => this.#context.codecOf(property)),
        alias,
      );
    const [own, principal] = [listOf(dependentKey, MAIN), listOf(relationship.principalKey, PARENT)];
    const shape = `match ${this.#context.idOf(relationship)}`;
    const rows = await this.runner.runForKeys(
      shape,
      this.everyRow(relationship.dependent),
      keys,
      (builder, count) =>
        builder.principalMatches([...own.expressions(), ...principal.expressions()], relationship, count),
    );
    return rows.map((row) => ({ dependentKey: own.read(row), principalKey: principal.read(row) }));
  }

  /** A loader that also sees the rows which the session's query filters hide. */
  withoutFilters(): RowLoader {
    return new RowLoader(this.runner.withoutFilters());
  }

  everyRow(type: EntityType): Selection {
    return everyRow(type, this.runner.filters.args);
  }

  #readDistinct(type: EntityType, rows: readonly RawRow[]): StoredRow[] {
    return this.#context.readerOf(type).refuseDuplicates(this.#read(type, MAIN, rows));
  }

  #read(type: EntityType, alias: string, rows: readonly RawRow[]): StoredRow[] {
    const reader = this.#context.readerOf(type);
    return reader.read(rows, reader.selectList(alias).names);
  }
}
