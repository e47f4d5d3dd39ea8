import { memberText, relationshipText } from '../../model/describe';
import { diagnostic, type Diagnostic } from '../../model/diagnostic';
import { typesInTableOf } from '../../model/hierarchy';
import type { EntityType } from '../../model/model';
import { getOrAdd } from '../../util/collections';
import { shown } from '../../util/text';
import { keyOfDbValues, toDbValue, type PlainValue } from '../../values/db-value';
import { valueProblem } from '../schema/check-value';
import {
  defaultsOfOtherClasses,
  type ColumnMapping,
  type ForeignKeyMapping,
  type TableMapping,
} from '../schema/mappings';
import type { SchemaMapping } from '../schema/schema-mapping';

/** One row of a table: an entity's `hasData` row, with the rows of the owned objects that share its table. */
export interface SeedRow {
  readonly table: TableMapping;
  readonly types: Set<EntityType>;
  readonly values: Map<ColumnMapping, PlainValue>;
  /** The other seed rows that this one refers to. */
  readonly principals: Map<ForeignKeyMapping, SeedRow>;
}

export function invalidSeed(type: EntityType, member: string | undefined, problem: string): Diagnostic {
  return diagnostic('invalid-seed', type.name, member, `A hasData() row of ${type.name} ${problem}`);
}

/** Gathers the model's seed rows by table, and finds what each refers to. */
export class SeedRows {
  readonly rows: SeedRow[] = [];
  readonly problems: Diagnostic[] = [];
  readonly #rowsByTable = new Map<TableMapping, SeedRow[]>();
  readonly #lookups = new Map<ForeignKeyMapping, Map<unknown, SeedRow>>();

  constructor(private readonly schema: SchemaMapping) {
    for (const table of schema.tables) this.#gather(table);
    if (this.problems.length > 0) return;
    for (const row of this.rows) {
      for (const foreignKey of row.table.foreignKeys) this.#findPrincipal(row, foreignKey);
    }
  }

  #gather(table: TableMapping): void {
    const byKey = new Map<unknown, SeedRow>();
    for (const type of typesInTableOf(table.type)) {
      for (const given of type.seedRows) {
        const values = this.#readValues(type, given);
        if (!values) continue;
        const key = keyOf(table.keys[0]!.columns, values);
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
          for (const column of defaultsOfOtherClasses(table, type)) row.values.set(column, null);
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
  ): Map<ColumnMapping, PlainValue> | undefined {
    const values = new Map<ColumnMapping, PlainValue>();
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
      if (column.column.isNullable && generation) row.values.set(column, null);
      if (column.column.isNullable || generation) continue;
      const { name, declaringType: owner } = declaringType.ownership!.principalToDependent!;
      this.problems.push(
        invalidSeed(owner, name, `has no ${name}, which is required. Add { ${name}: { … } } to the row.`),
      );
    }
    return row;
  }

  #findPrincipal(row: SeedRow, foreignKey: ForeignKeyMapping): void {
    const key = keyOf(foreignKey.columns, row.values);
    if (key === undefined) return;
    const lookup = getOrAdd(this.#lookups, foreignKey, ({ principal, principalColumns }) => {
      const candidates = this.#rowsByTable.get(principal)!;
      return new Map(candidates.map((candidate) => [keyOf(principalColumns, candidate.values), candidate]));
    });
    const principal = lookup.get(key);
    if (principal && principal !== row) row.principals.set(foreignKey, principal);
    if (principal) return;
    const { source, columns } = foreignKey;
    const keyText = columns.map((column) => shown(row.values.get(column))).join(', ');
    const problem = `refers to ${source.principal.name} ${keyText} through ${relationshipText(source)}, but no such row is seeded. Add it.`;
    this.problems.push(invalidSeed(source.dependent, source.foreignKey[0]!.name, problem));
  }
}

function keyOf(columns: readonly ColumnMapping[], values: ReadonlyMap<ColumnMapping, PlainValue>): unknown {
  const parts = columns.map((column) => values.get(column) ?? null);
  return parts.includes(null)
    ? undefined
    : keyOfDbValues(
        columns.map(({ property }) => property),
        parts,
      );
}
