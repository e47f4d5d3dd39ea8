import type { ColumnSlot, EntityType, Model, Property, Relationship } from '../model';
import { findColumn, storeTypeOf, type SchemaMapping } from '../relational';
import {
  mappingOfType,
  StatementCache,
  type Catalog,
  type ColumnCodec,
  type QueryDialect,
  type TableOutline,
  type ValueCodec,
} from '../sql';
import { getOrAdd } from '../util/collections';
import type { ValueType } from '../values/db-value';
import { RowReader } from './query/row-reader';

/** A model's tables in one database, with everything that is worked out once and shared by a store's sessions. */
export class StoreContext {
  readonly model: Model;
  readonly statements = new StatementCache(() => this.dialect.newCompiler());
  readonly #codecs = new Map<Property, ColumnCodec>();
  readonly #exactCodecs = new Map<Property, ColumnCodec>();
  readonly #readers = new Map<EntityType, RowReader>();
  readonly #isComparedLoosely = new Map<Relationship, boolean>();

  /** `catalog` is what the database says of the tables, if it has been asked. */
  constructor(
    readonly mapping: SchemaMapping,
    readonly dialect: QueryDialect,
    readonly catalog?: Catalog,
  ) {
    this.model = mapping.model;
  }

  codecOf(property: Property): ColumnCodec {
    return getOrAdd(this.#codecs, property, () => {
      const mapping = this.mapping.columnOf(property);
      const table = this.catalog?.get(mapping.table);
      return this.dialect.codecOf(mapping, table && findColumn(table, mapping.name, true));
    });
  }

  /** A codec that keeps the database's own form of each value, such as its microseconds, as that of a token does. */
  exactCodecOf(property: Property): ColumnCodec {
    return getOrAdd(this.#exactCodecs, property, () => {
      const { mapping, live } = this.codecOf(property);
      const asToken = { ...mapping, property: { ...mapping.property, isConcurrencyToken: true } };
      return this.dialect.codecOf(asToken, this.liveTableOf(property.declaringType) && live);
    });
  }

  /** A codec for values that no column holds, in the SQL type that a column for them would have. */
  codecOfType(type: ValueType): ValueCodec {
    const size = { maxLength: undefined, precision: type.precision, scale: type.scale };
    return this.dialect.codecOf(
      mappingOfType(type, storeTypeOf(type, size, this.mapping.dialect)),
      undefined,
    );
  }

  liveTableOf(type: EntityType): TableOutline | undefined {
    return this.catalog?.get(this.mapping.tableOf(type));
  }

  codecsOf(slots: readonly ColumnSlot[]): ColumnCodec[] {
    return slots.map(({ property }) => this.codecOf(property));
  }

  /** Whether the database may match a foreign key such as `'ABC'` to a key such as `'abc'`. */
  comparesTextLoosely(relationship: Relationship): boolean {
    return getOrAdd(this.#isComparedLoosely, relationship, ({ foreignKey, principalKey }) =>
      [...foreignKey, ...principalKey].some((property) => this.codecOf(property).comparesTextLoosely),
    );
  }

  readerOf(type: EntityType): RowReader {
    return getOrAdd(this.#readers, type, () => new RowReader(type, (property) => this.codecOf(property)));
  }
}
