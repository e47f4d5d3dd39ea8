import {
  invalidSeed,
  memberText,
  relationshipText,
  typesInTableOf,
  type Diagnostic,
  type EntityType,
} from '../../model';
import { getOrAdd } from '../../util/collections';
import { shown } from '../../util/text';
import { keyOfDbValues, toDbValue, type PlainValue } from '../../values/db-value';
import { valueProblem } from '../schema/check-value';
import {
  columnsOfOtherClasses,
  type MappedColumn,
  type MappedForeignKey,
  type MappedTable,
} from '../schema/mapped-table';
import type { SchemaMapping } from '../schema/schema-mapping';

/** One row of a table: an entity's `hasData` row, with the rows of the owned objects that share its table. */
export interface SeedRow {
  readonly table: MappedTable;
  readonly types: Set<EntityType>;
  readonly values: Map<MappedColumn, PlainValue>;
  /** The other seed rows that this one refers to. */
  readonly principals: Map<MappedForeignKey, SeedRow>;
}

/** Gathers the model's seed rows by table, and finds what each refers to. */
export class SeedRows {
  readonly rows: SeedRow[] = [];
  readonly problems: Diagnostic[] = [];
  readonly #rowsByTable = new Map<MappedTable, SeedRow[]>();
  readonly #lookups = new Map<MappedForeignKey, Map<unknown, SeedRow>>();

  constructor(private readonly schema: SchemaMapping) {
    for (const table of schema.tables) this.#gather(table);
    if (this.problems.length > 0) return;
    for (const row of this.rows) {
      for (const foreignKey of row.table.foreignKeys) this.#findPrincipal(row, foreignKey);
    }
  }

  #gather(table: MappedTable): void {
    const byKey = new Map<unknown, SeedRow>();
    for (const type of typesInTableOf(table.type)) {
      for (const given of type.seedRows) {
        const values = this.#readValues(type, given);
        if (!values) continue;
        const key = keyOf(table.primaryKey!.mappedColumns, values);
        if (type.sharesOwnerTable && !byKey.has(key)) {
          this.problems.push(
            invalidSeed(
              type,
              undefined,
              'has a key that no seeded row of its owner has. Seed the owner too.',
            ),
          );
          continue;
        }
        const row = getOrAdd(byKey, key, (): SeedRow => ({
          table,
          types: new Set(),
          values: new Map(),
          principals: new Map(),
        }));
        row.types.add(type);
        if (type.discriminator) {
          for (const column of columnsOfOtherClasses(table, type)) {
            if (column.defaultSql !== undefined) row.values.set(column, null);
          }
        }
        for (const [column, dbValue] of values) row.values.set(column, dbValue);
      }
    }
    this.#rowsByTable.set(table, [...byKey.values()]);
    for (const row of byKey.values()) this.rows.push(this.#fillAbsentOwnedObjects(row));
  }

  #readValues(
    type: EntityType,
    given: Readonly<Record<string, unknown>>,
  ): Map<MappedColumn, PlainValue> | undefined {
    const values = new Map<MappedColumn, PlainValue>();
    for (const [name, value] of Object.entries(given)) {
      const property = type.property(name);
      const column = this.schema.columnOf(property);
      const problem = valueProblem(column, value, this.schema.dialect);
      if (problem === undefined) values.set(column, toDbValue(property, value) as PlainValue);
      else {
        this.problems.push(
          invalidSeed(type, name, `gives ${memberText(property)} ${shown(value)}, but ${problem}.`),
        );
      }
    }
    return values.size === Object.keys(given).length ? values : undefined;
  }

  /** Writes null for an owned object that the row leaves out, since a column's default would make it seem to exist. */
  #fillAbsentOwnedObjects(row: SeedRow): SeedRow {
    for (const column of row.table.columns) {
      const { declaringType, generation } = column.property;
      if (!declaringType.sharesOwnerTable || row.types.has(declaringType)) continue;
      if (column.isNullable && generation) row.values.set(column, null);
      if (column.isNullable || generation) continue;
      const { name, declaringType: owner } = declaringType.ownership!.principalToDependent!;
      this.problems.push(
        invalidSeed(owner, name, `has no ${name}, which is required. Add { ${name}: { … } } to the row.`),
      );
    }
    return row;
  }

  #findPrincipal(row: SeedRow, foreignKey: MappedForeignKey): void {
    const key = keyOf(foreignKey.mappedColumns, row.values);
    if (key === undefined) return;
    const lookup = getOrAdd(this.#lookups, foreignKey, ({ principalTable, mappedPrincipalColumns }) => {
      const candidates = this.#rowsByTable.get(principalTable)!;
      return new Map(
        candidates.map((candidate) => [keyOf(mappedPrincipalColumns, candidate.values), candidate]),
      );
    });
    const principal = lookup.get(key);
    if (principal && principal !== row) row.principals.set(foreignKey, principal);
    if (principal) return;
    const { source, mappedColumns } = foreignKey;
    const keyText = mappedColumns.map((column) => shown(row.values.get(column))).join(', ');
    const problem = `refers to ${source.principal.name} ${keyText} through ${relationshipText(source)}, but no such row is seeded. Add it.`;
    this.problems.push(invalidSeed(source.dependent, source.foreignKey[0]!.name, problem));
  }
}

function keyOf(columns: readonly MappedColumn[], values: ReadonlyMap<MappedColumn, PlainValue>): unknown {
  const parts = columns.map((column) => values.get(column) ?? null);
  return parts.includes(null)
    ? undefined
    : keyOfDbValues(
        columns.map(({ property }) => property),
        parts,
      );
}
