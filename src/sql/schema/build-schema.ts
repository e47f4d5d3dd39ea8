import { getOrAdd } from '../../common/collections';
import { dependenciesFirst } from '../../common/graph';
import { declaredBy } from '../../model/declared';
import { isBetweenRows, storedPropertyOf, tableTypeOf, typesInTableOf } from '../../model/hierarchy';
import type { EntityType, Model, Property, Relationship } from '../../model/model';
import type { Dialect } from '../dialect';
import { fitName } from './fit-name';
import type { Column, Constraint, Table } from './relational-schema';

/** A model's tables in one database. */
export class Schema {
  /** Each after the tables that it refers to, as far as cycles allow. */
  readonly tables: readonly Table[];
  readonly #tables = new Map<EntityType, Table>();
  readonly #columns = new Map<Property, Column>();

  constructor(
    readonly model: Model,
    readonly dialect: Dialect,
  ) {
    const types = model.entityTypes.filter((type) => tableTypeOf(type) === type).flatMap(typesInTableOf);
    for (const type of types) this.#addColumns(type);
    for (const type of types) this.#addConstraints(type);
    this.tables = dependenciesFirst([...this.#tables.values()], (table) =>
      table.foreignKeys.map(({ principal }) => principal),
    );
  }

  tableOf(type: EntityType): Table {
    return getOrAdd(this.#tables, tableTypeOf(type), (tableType) => newTable(tableType, this.dialect));
  }

  columnOf(property: Property): Column {
    return this.#columns.get(property)!;
  }

  #addColumns(type: EntityType): void {
    const table = this.tableOf(type);
    for (const property of declaredBy(type, 'properties')) {
      const stored = storedPropertyOf(property);
      const column = stored === property ? newColumn(table, property, this.dialect) : this.columnOf(stored);
      if (stored === property) table.columns.push(column);
      this.#columns.set(property, column);
    }
  }

  #addConstraints(type: EntityType): void {
    const table = this.tableOf(type);
    for (const key of declaredBy(type, 'keys')) {
      if (!key.isPrimary || !type.sharesOwnerTable) {
        table.keys.push(this.#constraint(key, key.name, key.properties));
      }
    }
    for (const index of declaredBy(type, 'indexes')) {
      table.indexes.push(this.#constraint(index, index.name, index.properties));
    }
    for (const relationship of declaredBy(type, 'relationships')) {
      if (isBetweenRows(relationship)) this.#addForeignKey(table, relationship);
    }
  }

  #addForeignKey(table: Table, relationship: Relationship): void {
    table.foreignKeys.push({
      ...this.#constraint(relationship, relationship.constraintName, relationship.foreignKey),
      table,
      principal: this.tableOf(relationship.principal),
      principalColumns: relationship.principalKey.map((property) => this.columnOf(property)),
    });
  }

  #constraint<Source>(source: Source, name: string, properties: readonly Property[]): Constraint<Source> {
    return {
      source,
      name: fitName(name, this.dialect),
      columns: properties.map((property) => this.columnOf(property)),
    };
  }
}

function newTable(type: EntityType, dialect: Dialect): Table {
  const name = fitName(type.table, dialect);
  const schema = dialect.createSchema ? type.schema : undefined;
  const sql = schema === undefined ? dialect.quote(name) : `${dialect.quote(schema)}.${dialect.quote(name)}`;
  return { type, name, schema, sql, columns: [], keys: [], indexes: [], foreignKeys: [] };
}

function newColumn(table: Table, property: Property, dialect: Dialect): Column {
  const name = fitName(property.column, dialect);
  const isNullable = property.isNullable || !isInEveryRow(property.declaringType);
  return { table, property, type: property.type, name, sql: dialect.quote(name), isNullable };
}

/** A subclass is not in every row of its table. Nor is an owned object, unless each navigation to it is required. */
function isInEveryRow(type: EntityType): boolean {
  let current = type;
  for (; current.sharesOwnerTable; current = current.ownership!.principal) {
    if (!current.ownership!.principalToDependent!.isRequired) return false;
  }
  return current.baseType === undefined;
}
