import type { Field, Shape } from '../../alter/schema-change';
import { mentions } from '../../alter/sql-text';
import { tableTypeOf } from '../../model/hierarchy';
import type { EntityType, Model, Property } from '../../model/model';
import { scriptOf } from '../../relational/ddl/script';
import type { Dialect } from '../../relational/dialect';
import type { ColumnMapping, TableMapping } from '../../relational/schema/mappings';
import type { Table } from '../../relational/schema/relational-schema';
import { SchemaMapping } from '../../relational/schema/schema-mapping';
import { SeedRows, type SeedRow } from '../../relational/seeds/seed-rows';
import { nameOf, titleOf, titleOfAll } from '../match/names';

/** A model's tables on one database, in the form that a `SchemaChange` refers to. */
export class Shapes {
  readonly mapping: SchemaMapping;
  readonly seeds: readonly SeedRow[];
  readonly #shapes = new Map<TableMapping, Shape>();
  readonly #fields = new Map<ColumnMapping, Field>();

  /** @throws ModelError for all that `schemaSql` refuses. */
  constructor(model: Model, dialect: Dialect, defaultSchema: string | undefined) {
    this.mapping = new SchemaMapping(model, dialect, defaultSchema);
    scriptOf(this.mapping);
    this.seeds = new SeedRows(this.mapping).rows;
    this.mapping.tables.forEach((table, position) =>
      this.#addShape(table, this.mapping.schema.tables[position]!),
    );
  }

  /** The table that holds a type's columns. */
  of(type: EntityType): Shape {
    return this.#shapes.get(this.mapping.tableOf(tableTypeOf(type)))!;
  }

  fieldOf(property: Property): Field {
    return this.#fields.get(this.mapping.columnOf(property))!;
  }

  #addShape(mapping: TableMapping, table: Table): void {
    for (const column of mapping.columns) this.#fields.set(column, fieldOf(column));
    const columns = mapping.columns.map((column) => this.#fields.get(column)!);
    this.#shapes.set(mapping, {
      ...table,
      columns,
      about: nameOf(mapping.type),
      titles: titlesOf(mapping, table),
    });
  }
}

function fieldOf({ column, property, size }: ColumnMapping): Field {
  const { type, isArray, columnType } = property;
  const [first, second] = (/\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(column.storeType) ?? [])
    .slice(1)
    .map((digits) => (digits ? Number(digits) : undefined));
  const hasLength = /char|binary/i.test(column.storeType);
  const hasDigits = type === 'decimal' && /^(decimal|numeric)/i.test(column.storeType) && first !== undefined;
  const maxLength = Math.min(
    (hasLength ? first : undefined) ?? Infinity,
    (columnType ? property.maxLength : size.maxLength) ?? Infinity,
  );
  return {
    ...column,
    type,
    isArray,
    hasCustomType: columnType !== undefined,
    maxLength: (type === 'string' || type === 'binary') && maxLength < Infinity ? maxLength : undefined,
    precision: hasDigits ? first : size.precision,
    scale: hasDigits ? second : size.scale,
    about: titleOf(property),
  };
}

function titlesOf(
  { keys, indexes, foreignKeys, columns }: TableMapping,
  { checks }: Table,
): Map<string, string> {
  const titles = new Map<string, string>();
  for (const { name, source } of keys) {
    titles.set(`${source.isPrimary ? 'primary key' : 'unique'} ${name}`, titleOfAll(source.properties));
  }
  for (const { name, source } of indexes) titles.set(`index ${name}`, titleOfAll(source.properties));
  for (const { name, source } of foreignKeys) {
    const navigation = source.dependentToPrincipal ?? source.principalToDependent;
    titles.set(`foreign key ${name}`, navigation ? nameOf(navigation) : titleOfAll(source.foreignKey));
  }
  for (const { name, sql } of checks) {
    const used = columns.filter(({ column }) => mentions(sql, column.name)).map(({ property }) => property);
    if (used.length > 0) titles.set(`check ${name}`, titleOfAll(used));
  }
  return titles;
}
