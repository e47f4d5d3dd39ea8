import {
  declaredBy,
  isBetweenRows,
  principalTablesOf,
  storedPropertiesOf,
  storedPropertyOf,
  tableTypeOf,
  typesInTableOf,
  type EntityType,
  type Index as ModelIndex,
  type Model,
  type Property,
  type Relationship,
} from '../../model';
import { dependenciesFirst } from '../../util/graph';
import { namesOf } from '../../util/text';
import type { Dialect } from '../dialect';
import { NO_CONSTRAINTS, type EnumType } from '../table';
import { ColumnSizes } from './column-sizes';
import { enumTypesOf } from './enum-types';
import { fitName } from './fit-name';
import type {
  MappedColumn,
  MappedConstraint,
  MappedForeignKey,
  MappedIndex,
  MappedIndexPart,
  MappedTable,
} from './mapped-table';
import { buildChecks, buildColumn, buildIndex, foreignKeyRulesOf } from './table-parts';

/** A model's tables for one dialect, and which table or column stores each type and property. */
export class SchemaMapping {
  /** Each table comes after the tables that it refers to, as far as cycles allow. */
  readonly tables: readonly MappedTable[];
  /** A view has only columns. relata neither creates nor changes it. */
  readonly views: readonly MappedTable[];
  readonly tablesAndViews: readonly MappedTable[];
  readonly #tables = new Map<EntityType, MappedTable>();
  readonly #enumTypes: ReadonlyMap<string | undefined, EnumType>;
  readonly #columns = new Map<Property, MappedColumn>();

  constructor(
    readonly model: Model,
    readonly dialect: Dialect,
    /** The schema of each table for which the model names none. */
    readonly defaultSchema?: string,
  ) {
    const tableTypes = model.entityTypes.filter((type) => tableTypeOf(type) === type);
    const types = dependenciesFirst(tableTypes, principalTablesOf);
    this.#enumTypes = dialect.createEnumType ? enumTypesOf(types, defaultSchema) : new Map();
    const sizes = new ColumnSizes(types.flatMap(typesInTableOf), dialect.keyLength);
    this.tablesAndViews = types.map((type) => this.#addTable(type, sizes));
    this.tables = this.tablesAndViews.filter(({ type }) => !type.isView);
    this.views = this.tablesAndViews.filter(({ type }) => type.isView);
    for (const table of this.tables) Object.assign(table, this.#constraintsOf(table));
  }

  tableOf(type: EntityType): MappedTable {
    return this.#tables.get(tableTypeOf(type))!;
  }

  columnOf(property: Property): MappedColumn {
    return this.#columns.get(storedPropertyOf(property))!;
  }

  /** Constraints refer to other tables, so they are added when all the tables are there. */
  #addTable(type: EntityType, sizes: ColumnSizes): MappedTable {
    const { dialect } = this;
    const name = fitName(type.table, dialect);
    const schema = (dialect.createSchema ? type.schema : undefined) ?? this.defaultSchema;
    const columns: MappedColumn[] = [];
    const comment = dialect.comments && type.comment;
    const table: MappedTable = { ...NO_CONSTRAINTS, type, name, schema, columns, comment };
    for (const stored of storedPropertiesOf(type)) {
      const column = buildColumn(
        table,
        {
          ...stored,
          size: sizes.of(stored.property),
          enumType: this.#enumTypes.get(stored.property.enumType),
        },
        dialect,
      );
      columns.push(column);
      this.#columns.set(stored.property, column);
    }
    this.#tables.set(type, table);
    return table;
  }

  #constraintsOf(table: MappedTable): Partial<MappedTable> {
    const types = typesInTableOf(table.type);
    const [primaryKey, ...uniqueConstraints] = types
      .flatMap((type) => declaredBy(type, 'keys').filter((key) => !(key.isPrimary && type.sharesOwnerTable)))
      .map((key) => this.#constraint(key, key.name, key.properties));
    const indexes = types.flatMap((type) => declaredBy(type, 'indexes')).map((index) => this.#index(index));
    const foreignKeys = types.flatMap(foreignKeysDeclaredBy).map((each) => this.#foreignKey(table, each));
    const checks = buildChecks({ ...table, foreignKeys }, this.dialect);
    return { primaryKey, uniqueConstraints, indexes, foreignKeys, checks };
  }

  #index(index: ModelIndex): MappedIndex {
    const parts = index.parts.map(({ property, ...rest }): MappedIndexPart => {
      const mappedColumn = property && this.columnOf(property);
      return { ...rest, column: mappedColumn?.name, mappedColumn };
    });
    return buildIndex({ ...this.#constraint(index, index.name, index.properties), parts }, this.dialect);
  }

  #foreignKey(table: MappedTable, relationship: Relationship): MappedForeignKey {
    const constraint = this.#constraint(relationship, relationship.constraintName, relationship.foreignKey);
    const mappedPrincipalColumns = relationship.principalKey.map((property) => this.columnOf(property));
    return {
      ...constraint,
      ...foreignKeyRulesOf(constraint, this.dialect),
      table,
      principalTable: this.tableOf(relationship.principal),
      principalColumns: namesOf(mappedPrincipalColumns),
      mappedPrincipalColumns,
    };
  }

  #constraint<Source>(
    source: Source,
    name: string,
    properties: readonly Property[],
  ): MappedConstraint<Source> {
    const mappedColumns = properties.map((property) => this.columnOf(property));
    return { source, name: fitName(name, this.dialect), columns: namesOf(mappedColumns), mappedColumns };
  }
}

function foreignKeysDeclaredBy(type: EntityType): Relationship[] {
  return declaredBy(type, 'relationships').filter(isBetweenRows);
}
