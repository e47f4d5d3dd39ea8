import type { MappedTable } from '../../relational';
import type { CycleInsert, Executor } from '../../sql';
import type { Write } from '../../tracking';
import { groupBy } from '../../util/collections';
import type { StoreContext } from '../store-context';
import { intoBatches, type Batch } from './batches';
import { RowInserter } from './insert-rows';
import { WrongOutcome } from './write-problems';

/** Inserts one step of new rows that require each other, in whichever way the dialect chooses. */
export class CycleInserter implements CycleInsert {
  readonly tables: readonly MappedTable[];

  constructor(
    private readonly context: StoreContext,
    readonly executor: Executor,
    private readonly writes: readonly Write[],
    /** Is told which rows an error would be about. */
    private readonly beforeStatement: (batch: Batch) => void,
  ) {
    this.tables = [...new Set(writes.map(({ change }) => context.mapping.tableOf(change.layout.type)))];
  }

  run(): Promise<void> {
    return this.context.dialect.insertCycle!(this);
  }

  async insertTableByTable(): Promise<void> {
    for (const batch of intoBatches(this.context, this.writes)) {
      this.beforeStatement(batch);
      await new RowInserter(this.context, this.executor, batch).run();
    }
  }

  async insertInOneStatement(): Promise<void> {
    for (const writes of this.#wholeCyclesPerStatement()) {
      const batches = intoBatches(this.context, writes);
      const inserters = batches.map((batch) => new RowInserter(this.context, this.executor, batch));
      const parts = inserters.map((inserter, position) => inserter.asPart(position));
      const [first, ...others] = parts.map(({ statement }, position) => ({
        name: `i${position}`,
        statement,
      }));
      this.beforeStatement({ writes });
      await this.executor.run(
        { ...first!.statement, with: others },
        parts.map(({ rows }) => rows),
      );
      for (const inserter of inserters) await inserter.advanceCounters();
    }
  }

  missingPrincipal(table: string): Error {
    const write = this.writes.find(
      ({ change }) => this.context.mapping.tableOf(change.layout.type).name === table,
    );
    const problem = `a foreign key of the table ${table} would refer to a row that does not exist`;
    return new WrongOutcome(problem, (write ?? this.writes[0]!).change, [], 'foreign-key');
  }

  #wholeCyclesPerStatement(): Write[][] {
    const { maxParameters } = this.context.dialect;
    const chunks: Write[][][] = [];
    let parameters = Infinity;
    for (const cycle of groupBy(this.writes, (write) => write.cycle).values()) {
      const size = cycle.reduce((sum, { slots }) => sum + slots.length, 0);
      if (size > maxParameters) {
        const problem = `${cycle.length} new rows require each other, which is more than one statement can take. Make one of their relationships optional`;
        throw new WrongOutcome(problem, cycle[0]!.change);
      }
      if (parameters + size > maxParameters) {
        chunks.push([]);
        parameters = 0;
      }
      chunks.at(-1)!.push(cycle);
      parameters += size;
    }
    return chunks.map((cycles) => cycles.flat());
  }
}
