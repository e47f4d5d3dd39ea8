import type { Connection, Row } from '../../alter';
import { execute } from '../../connection';
import { readSchema } from '../../dialects';
import { TableFinder } from '../../introspection';
import type { DialectName } from '../../relational';
import { isObject } from '../../util/type-guards';
import { MigrationError } from '../errors';
import type { MigrationDatabase } from '../migration';

/** Runs SQL on the one connection that a Kysely instance is bound to. */
export class KyselyConnection implements Connection {
  /** The schemas that `readSchema` reads. */
  schemas: readonly (string | undefined)[] = [undefined];
  readonly #plain: MigrationDatabase;

  constructor(
    private readonly db: MigrationDatabase,
    private readonly dialect: DialectName,
  ) {
    this.#plain = db.withoutPlugins();
  }

  async query(sql: string): Promise<Row[]> {
    return (await execute(this.#plain, { kind: 'select', sql })).rows as Row[];
  }

  async run(sql: string): Promise<void> {
    await execute(this.#plain, { kind: 'command', sql });
  }

  async readSchema(): Promise<TableFinder> {
    const schema = await readSchema({ db: this.#plain, dialect: this.dialect, schemas: this.schemas });
    return new TableFinder(schema);
  }

  /** The user's own instance, with its plugins, for a function step. A commit of its own would end the migration's transaction. */
  forFunctionStep(): MigrationDatabase {
    return new Proxy(this.db, {
      get(db, name): unknown {
        if (name === 'isTransaction') return true;
        if (name === 'transaction' || name === 'startTransaction' || name === 'destroy') {
          return () => {
            throw new MigrationError(
              'invalid-migration',
              `A function step cannot call db.${name}(): it runs in the migration's own transaction.`,
            );
          };
        }
        const member: unknown = Reflect.get(db, name, db);
        // Kysely's methods use private fields, which a proxy does not have. `fn` is a function with members of its own.
        return typeof member === 'function' && name !== 'fn' ? (member.bind(db) as unknown) : member;
      },
    });
  }
}

export function checkDatabase(db: MigrationDatabase): void {
  if (!isObject(db) || typeof db.connection !== 'function') {
    throw new MigrationError(
      'invalid-option',
      "migrate's db must be a Kysely instance: new Kysely({ dialect }).",
    );
  }
  if (db.isTransaction) {
    const message =
      "migrate's db cannot be a transaction, because each migration needs its own transaction and lock. Pass the Kysely instance.";
    throw new MigrationError('invalid-option', message);
  }
}
