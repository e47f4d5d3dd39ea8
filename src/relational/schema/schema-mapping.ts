import { declaredBy } from '../../model/declared';
import { isBetweenRows, storedPropertyOf, tableTypeOf, typesInTableOf } from '../../model/hierarchy';
import type { EntityType, Model, Property, Relationship } from '../../model/model';
import { storedPropertiesOf } from '../../model/table-layout';
import { dependenciesFirst } from '../../util/graph';
import { storedTypeOf } from '../../values/db-value';
import type { Dialect } from '../dialect';
import { buildColumn, buildSchema } from './build-schema';
import { ColumnSizes } from './column-sizes';
import { fitName } from './fit-name';
import type { ColumnMapping, ConstraintMapping, TableMapping } from './mappings';
import type { RelationalSchema } from './relational-schema';

/** A model's relational schema for one dialect, and which table or column stores each type and property. */
export class SchemaMapping {
  readonly schema: RelationalSchema;
  /** In the order of the schema's tables. */
  readonly tables: readonly TableMapping[];
  /** A view has only columns. It is not in `schema`, because relata neither creates nor changes it. */
  readonly views: readonly TableMapping[];
  readonly tablesAndViews: readonly TableMapping[];
  readonly #tables = new Map<EntityType, TableMapping>();
  readonly #columns = new Map<Property, ColumnMapping>();

  constructor(
    readonly model: Model,
    readonly dialect: Dialect,
    /** The schema of each table for which the model names none. */
    readonly defaultSchema?: string,
  ) {
    const tableTypes = model.entityTypes.filter((type) => tableTypeOf(type) === type);
    const types = dependenciesFirst(tableTypes, principalTablesOf);
    const sizes = new ColumnSizes(types.flatMap(typesInTableOf), dialect.keyLength);
    this.tablesAndViews = types.map((type) => this.#addTable(type, sizes));
    this.tables = this.tablesAndViews.filter(({ type }) => !type.isView);
    this.views = this.tablesAndViews.filter(({ type }) => type.isView);
    for (const table of this.tables) {
      for (const type of typesInTableOf(table.type)) this.#addConstraints(table, type);
    }
    this.schema = buildSchema(this.tables, dialect);
  }

  tableOf(type: EntityType): TableMapping {
    return this.#tables.get(tableTypeOf(type))!;
  }

  columnOf(property: Property): ColumnMapping {
    return this.#columns.get(storedPropertyOf(property))!;
  }

  #addTable(type: EntityType, sizes: ColumnSizes): TableMapping {
    const { dialect } = this;
    const name = fitName(type.table, dialect);
    const schema = (dialect.createSchema ? type.schema : undefined) ?? this.defaultSchema;
    const table: TableMapping = { type, name, schema, columns: [], keys: [], indexes: [], foreignKeys: [] };
    for (const stored of storedPropertiesOf(type)) {
      const { property } = stored;
      const size = sizes.of(property);
      const mapping = {
        table,
        property,
        type: storedTypeOf(property),
        size,
        column: buildColumn(stored, size, dialect),
      };
      table.columns.push(mapping);
      this.#columns.set(property, mapping);
    }
    this.#tables.set(type, table);
    return table;
  }

  #addConstraints(table: TableMapping, type: EntityType): void {
    for (const key of declaredBy(type, 'keys')) {
      if (key.isPrimary && type.sharesOwnerTable) continue;
      table.keys.push(this.#constraint(key, key.name, key.properties));
    }
    for (const index of declaredBy(type, 'indexes')) {
      table.indexes.push(this.#constraint(index, index.name, index.properties));
    }
    for (const relationship of foreignKeysDeclaredBy(type)) {
      table.foreignKeys.push({
        ...this.#constraint(relationship, relationship.constraintName, relationship.foreignKey),
        table,
        principal: this.tableOf(relationship.principal),
        principalColumns: relationship.principalKey.map((property) => this.columnOf(property)),
      });
    }
  }

  #constraint<Source>(
    source: Source,
    name: string,
    properties: readonly Property[],
  ): ConstraintMapping<Source> {
    const columns = properties.map((property) => this.columnOf(property));
    return { source, name: fitName(name, this.dialect), columns };
  }
}

function foreignKeysDeclaredBy(type: EntityType): Relationship[] {
  return declaredBy(type, 'relationships').filter(isBetweenRows);
}

function principalTablesOf(tableType: EntityType): EntityType[] {
  return typesInTableOf(tableType)
    .flatMap(foreignKeysDeclaredBy)
    .map(({ principal }) => tableTypeOf(principal));
}
