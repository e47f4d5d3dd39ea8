import { relationshipText, type Relationship } from '../../model';
import { keysPerStatement, named, sql, type Executor, type QueryResult, type SelectNode } from '../../sql';
import { pick } from '../../tracking';
import { chunked } from '../../util/collections';
import type { DbValue } from '../../values/db-value';
import { AliasedTable } from '../conditions/aliased-table';
import { inList } from '../conditions/condition';
import type { StoreContext } from '../store-context';
import type { Batch } from './batches';
import { deleteRows } from './update-and-delete-rows';
import { WrongOutcome } from './write-problems';

/**
 * A delete relies on the database for the dependents that are not loaded. If the connection has foreign keys turned
 * off, as sql.js does at first, those would stay behind with no principal. This refuses such a save.
 */
export class ForeignKeyGuard {
  /** The deletes that ran with foreign keys turned off. */
  readonly #unchecked: Batch[] = [];

  constructor(
    private readonly context: StoreContext,
    private readonly executor: Executor,
  ) {}

  get hasUncheckedDeletes(): boolean {
    return this.#unchecked.length > 0;
  }

  /** The setting is tested within the `DELETE`, so the usual case costs no further statement. */
  async delete(batch: Batch): Promise<QueryResult> {
    const { context, executor } = this;
    const isReferredTo = batch.writes[0]!.change.layout.principalEnds.length > 0;
    const isOn = isReferredTo ? context.dialect.foreignKeySwitch?.isOn : undefined;
    const result = await deleteRows(context, executor, batch, isOn);
    if (!isOn || Number(result.numAffectedRows) > 0) return result;
    const { rows } = await executor.run({ kind: 'select', columns: [named(isOn, 'is_on')] });
    if (Number(rows[0]!.is_on) > 0) return result;
    this.#unchecked.push(batch);
    return deleteRows(context, executor, batch);
  }

  /** Call it after the last write, since a later statement may have put a row with the same key back. */
  async refuseOrphans(): Promise<void> {
    for (const { writes } of this.#unchecked) {
      for (const { relationship, slots } of writes[0]!.change.layout.principalEnds) {
        if (relationship.dependent.isView) continue;
        const keys = writes
          .map(({ change }) => pick(slots, change.original as DbValue[]))
          .filter((key) => key.every((value) => value !== undefined && value !== null));
        if (!(await this.#hasOrphans(relationship, keys))) continue;
        const problem = `rows of ${relationship.dependent.name} would still refer to a deleted row through ${relationshipText(relationship)}, because this connection has foreign keys turned off. Run ${this.context.dialect.foreignKeySwitch!.turnOn} on each connection, or load those rows before the save`;
        throw new WrongOutcome(
          problem,
          writes[0]!.change,
          relationship.foreignKey.map(({ name }) => name),
          'foreign-key',
        );
      }
    }
  }

  async #hasOrphans(relationship: Relationship, keys: readonly DbValue[][]): Promise<boolean> {
    for (const chunk of chunked(
      keys,
      keysPerStatement(this.context.dialect, relationship.foreignKey.length),
    )) {
      const { rows } = await this.executor.run(this.#orphansQuery(relationship, chunk.length), [chunk]);
      if (rows.length > 0) return true;
    }
    return false;
  }

  #orphansQuery(relationship: Relationship, count: number): SelectNode {
    const dependents = new AliasedTable(this.context, relationship.dependent, 't');
    const principals = new AliasedTable(this.context, relationship.principal, 'p');
    const where = dependents.refersTo(principals, relationship);
    const principalRow: SelectNode = { kind: 'select', columns: [sql`1`], from: principals.source(), where };
    const hasKey = dependents.isInList(inList(relationship.foreignKey, { position: 0, count }, 'key'));
    return {
      kind: 'select',
      columns: [sql`1 AS found`],
      from: dependents.source(),
      where: [hasKey, sql`NOT EXISTS ${principalRow}`],
      limit: sql`1`,
    };
  }
}
