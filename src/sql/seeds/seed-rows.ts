import { getOrAdd } from '../../common/collections';
import { diagnostic, type Diagnostic } from '../../common/diagnostic';
import { shown } from '../../common/text';
import { keyOfDbValues, toDbValue, type DbValue } from '../../model/db-value';
import { memberText, relationshipText } from '../../model/describe';
import { typesInTableOf } from '../../model/hierarchy';
import type { EntityType } from '../../model/model';
import { cellProblem } from '../schema/check-value';
import type { Schema } from '../schema/build-schema';
import type { Column, ForeignKey, Table } from '../schema/relational-schema';

/** One row of a table: an entity's `hasData` row, with those of the owned objects that live in it. */
export interface SeedRow {
  readonly table: Table;
  readonly types: Set<EntityType>;
  readonly cells: Map<Column, DbValue>;
  /** The other seed rows that this one refers to. */
  readonly principals: Map<ForeignKey, SeedRow>;
}

export function invalidSeed(type: EntityType, member: string | undefined, problem: string): Diagnostic {
  return diagnostic('invalid-seed', type.name, member, `A hasData() row of ${type.name} ${problem}`);
}

/** Gathers the model's seed rows by table, and finds what each refers to. */
export class SeedRows {
  readonly rows: SeedRow[] = [];
  readonly problems: Diagnostic[] = [];
  readonly #rowsByTable = new Map<Table, SeedRow[]>();
  readonly #lookups = new Map<ForeignKey, Map<unknown, SeedRow>>();

  constructor(private readonly schema: Schema) {
    for (const table of schema.tables) this.#gather(table);
    if (this.problems.length > 0) return;
    for (const row of this.rows) {
      for (const foreignKey of row.table.foreignKeys) this.#findPrincipal(row, foreignKey);
    }
  }

  #gather(table: Table): void {
    const byKey = new Map<unknown, SeedRow>();
    for (const type of typesInTableOf(table.type)) {
      for (const values of type.seedRows) {
        const cells = this.#readCells(type, values);
        if (!cells) continue;
        const key = keyOf(table.keys[0]!.columns, cells);
        if (type.sharesOwnerTable && !byKey.has(key)) {
          this.problems.push(
            invalidSeed(type, undefined, 'has no row of its owner with that key. Seed the owner too.'),
          );
          continue;
        }
        const row = getOrAdd(byKey, key, (): SeedRow => ({
          table,
          types: new Set(),
          cells: new Map(),
          principals: new Map(),
        }));
        row.types.add(type);
        for (const [column, cell] of cells) row.cells.set(column, cell);
      }
    }
    this.#rowsByTable.set(table, [...byKey.values()]);
    for (const row of byKey.values()) this.rows.push(this.#fillAbsentOwnedObjects(row));
  }

  #readCells(type: EntityType, values: Readonly<Record<string, unknown>>): Map<Column, DbValue> | undefined {
    const cells = new Map<Column, DbValue>();
    for (const [name, value] of Object.entries(values)) {
      const property = type.property(name);
      const column = this.schema.columnOf(property);
      const problem = cellProblem(column, value, this.schema.dialect);
      if (problem === undefined) cells.set(column, toDbValue(property, value) as DbValue);
      else {
        this.problems.push(
          invalidSeed(type, name, `gives ${memberText(property)} ${shown(value)}, but ${problem}.`),
        );
      }
    }
    return cells.size === Object.keys(values).length ? cells : undefined;
  }

  /** A default must not conjure up an owned object that the row does not have. */
  #fillAbsentOwnedObjects(row: SeedRow): SeedRow {
    for (const column of row.table.columns) {
      const { declaringType, generation } = column.property;
      if (!declaringType.sharesOwnerTable || row.types.has(declaringType)) continue;
      if (column.isNullable && generation) row.cells.set(column, null);
      if (column.isNullable || generation) continue;
      const { name, declaringType: owner } = declaringType.ownership!.principalToDependent!;
      this.problems.push(
        invalidSeed(owner, name, `has no ${name}, which is required. Add { ${name}: { … } } to the row.`),
      );
    }
    return row;
  }

  #findPrincipal(row: SeedRow, foreignKey: ForeignKey): void {
    const key = keyOf(foreignKey.columns, row.cells);
    if (key === undefined) return;
    const lookup = getOrAdd(this.#lookups, foreignKey, ({ principal, principalColumns }) => {
      const candidates = this.#rowsByTable.get(principal)!;
      return new Map(candidates.map((candidate) => [keyOf(principalColumns, candidate.cells), candidate]));
    });
    const principal = lookup.get(key);
    if (principal && principal !== row) row.principals.set(foreignKey, principal);
    if (principal) return;
    const { source, columns } = foreignKey;
    const values = columns.map((column) => shown(row.cells.get(column))).join(', ');
    const problem = `refers to ${source.principal.name} ${values} through ${relationshipText(source)}, but no such row is seeded. Add it.`;
    this.problems.push(invalidSeed(source.dependent, source.foreignKey[0]!.name, problem));
  }
}

function keyOf(columns: readonly Column[], cells: ReadonlyMap<Column, DbValue>): unknown {
  const parts = columns.map((column) => cells.get(column) ?? null);
  return parts.includes(null)
    ? undefined
    : keyOfDbValues(
        columns.map(({ property }) => property),
        parts,
      );
}
