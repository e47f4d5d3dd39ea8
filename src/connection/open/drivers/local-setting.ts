import { codeOf } from '../connection-error';
import type { PgClientClass, PgResult } from './pg-pool';

const CANNOT_RUN_IN_TRANSACTION = '25001';

/**
 * A client that runs each statement in a transaction that starts with a `SET LOCAL`. A pooler lends a session for one
 * transaction at a time, so a plain `SET` would be lost to this client, and would stay behind for the others.
 */
export function withLocalSetting(Client: PgClientClass, setting: string): PgClientClass {
  return class extends Client {
    #isInTransaction = false;

    constructor(config: object) {
      super(config);
      this.connection.on(
        'readyForQuery',
        ({ status }: { status: string }) => (this.#isInTransaction = status !== 'I'),
      );
    }

    override async query(sql: string, values?: readonly unknown[]): Promise<PgResult> {
      if (this.#isInTransaction) return this.#queryInTransaction(sql, values);
      if (!/^\s*(begin|start\s+transaction)\b[\w\s,]*;?\s*$/i.test(sql)) return this.#queryAlone(sql, values);
      const result = await super.query(sql);
      await super.query(setting);
      return result;
    }

    async #queryInTransaction(sql: string, values?: readonly unknown[]): Promise<PgResult> {
      try {
        return await super.query(sql, values);
      } catch (error) {
        // pg reports an error before the server says whether the transaction has ended, as it has after a failed COMMIT.
        await super.query('').catch(() => {});
        throw error;
      }
    }

    async #queryAlone(sql: string, values?: readonly unknown[]): Promise<PgResult> {
      try {
        await super.query(`BEGIN; ${setting}`);
        const result = await super.query(sql, values);
        // A text with several statements has several results, and may have begun a transaction of its own.
        const hasBegun = [result].flat().some(({ command }) => command === 'BEGIN' || command === 'START');
        if (!hasBegun) await super.query('COMMIT');
        return result;
      } catch (error) {
        await super.query('ROLLBACK').catch(() => {});
        if (codeOf(error) === CANNOT_RUN_IN_TRANSACTION) {
          (error as Error).message +=
            ". Behind a pooler, the URL's schema needs a transaction. Use the server's direct URL.";
        }
        throw error;
      }
    }
  };
}
