import type { EntityType, Navigation, Property, Relationship, SkipNavigation } from '../../model';
import type { ColumnCodec, Expression } from '../../sql';
import type { PrincipalMatch, StoredRow } from '../../tracking';
import type { DbValue } from '../../values/db-value';
import type { StoreContext } from '../store-context';
import { everyRow, type Selection } from './parse/query';
import { keyIsNotUnique } from './row-reader';
import { SelectList, type RawRow } from './select-list';
import type { Keys, SelectRunner } from './select-runner';
import { JOIN, MAIN, PARENT } from './select/select-builder';
import type { Projection, Sources } from './select/select-plan';

const WHOLE_ROW: Projection = Object.freeze({ columns: wholeRow });

function wholeRow({ conditions, table }: Sources): Expression[] {
  return conditions.context.readerOf(table.type).selectList(MAIN).expressions();
}

function withJoinRow(sources: Sources, join: EntityType): Expression[] {
  return [...sources.conditions.context.readerOf(join).selectList(JOIN).expressions(), ...wholeRow(sources)];
}

interface MatchedKeys {
  readonly dependentKey: readonly Property[];
  readonly principalKey: readonly Property[];
}

function listsOf(
  context: StoreContext,
  { dependentKey, principalKey }: MatchedKeys,
): [SelectList, SelectList] {
  const codecOf = (property: Property): ColumnCodec => context.codecOf(property);
  return [new SelectList(dependentKey.map(codecOf), MAIN), new SelectList(principalKey.map(codecOf), PARENT)];
}

function bothKeys({ conditions }: Sources, keys: MatchedKeys): Expression[] {
  return listsOf(conditions.context, keys).flatMap((list) => list.expressions());
}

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
    const rows = await this.#withKeys(type, type.primaryKey, [key], 'filter');
    if (rows.length > 1) throw keyIsNotUnique(this.#context.readerOf(type));
    return this.#read(type, MAIN, rows);
  }

  /** The rows whose primary key is one of `keys`. */
  selectByPrimaryKeys(type: EntityType, keys: Keys): Promise<StoredRow[]> {
    return this.selectByValues(type, type.primaryKey, keys);
  }

  /** The rows in which the properties, such as those of a foreign key, have one of `keys`. */
  async selectByValues(type: EntityType, properties: readonly Property[], keys: Keys): Promise<StoredRow[]> {
    return this.#read(type, MAIN, await this.#withKeys(type, properties, keys, 'key'));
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
    const projection = { columns: withJoinRow, details: joinEntityType, hasJoinRows: true };
    const rows = await this.runner.relatedRows(navigation, selection, projection, keys);
    return { joins: this.#read(joinEntityType, JOIN, rows), targets: this.#read(target, MAIN, rows) };
  }

  /** Asks the database which principal each of these dependents refers to. `keys` are the dependents' primary keys. */
  async matchPrincipals(
    relationship: Relationship,
    dependentKey: readonly Property[],
    keys: Keys,
  ): Promise<PrincipalMatch[]> {
    const details = { dependentKey, principalKey: relationship.principalKey };
    const [own, principal] = listsOf(this.#context, details);
    const rows = await this.runner.principalMatches(relationship, { columns: bothKeys, details }, keys);
    return rows.map((row) => ({ dependentKey: own.read(row), principalKey: principal.read(row) }));
  }

  /** A loader that also sees the rows which the session's query filters hide. */
  withoutFilters(): RowLoader {
    return new RowLoader(this.runner.withoutFilters());
  }

  everyRow(type: EntityType): Selection {
    return everyRow(type, this.runner.filters.args);
  }

  #withKeys(
    type: EntityType,
    properties: readonly Property[],
    keys: Keys,
    purpose: 'key' | 'filter',
  ): Promise<readonly RawRow[]> {
    return this.runner.rowsWithKeys(this.everyRow(type), WHOLE_ROW, { properties, keys, purpose });
  }

  #readDistinct(type: EntityType, rows: readonly RawRow[]): StoredRow[] {
    return this.#context.readerOf(type).refuseDuplicates(this.#read(type, MAIN, rows));
  }

  #read(type: EntityType, alias: string, rows: readonly RawRow[]): StoredRow[] {
    const reader = this.#context.readerOf(type);
    return reader.read(rows, reader.selectList(alias).names);
  }
}
