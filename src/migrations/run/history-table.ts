import type { AlterDialect, AlterStatement, Connection, PostponedRule } from '../../alter';
import {
  DdlWriter,
  fitName,
  NO_CONSTRAINTS,
  quoteList,
  quoteTable,
  type Column,
  type TableName,
} from '../../relational';
import { shown } from '../../util/text';
import type { ScalarType } from '../../values/scalar-type';
import { MigrationError } from '../errors';
import { FORMAT } from '../migration';
import type { Direction } from './moves';

// This table is a stored format.

export interface HistoryRow {
  readonly name: string;
  readonly checksum: string;
  /** Of the source of its function steps. Only the command can read that, so it is often missing. */
  readonly codeChecksum: string | undefined;
  /** ISO 8601, in UTC. */
  readonly appliedAt: string;
  /** Present while a migration is partly applied or partly undone. */
  readonly progress: Progress | undefined;
}

/** How far a migration got, on a database that commits each definition. */
export interface Progress {
  readonly direction: Direction;
  /** The number of stages that are complete. */
  readonly stage: number;
  /** The number of the next stage's statements that are complete. */
  readonly statement: number;
  /** A checksum of all that has begun, so that an edit to the rest is allowed. */
  readonly begun: string;
  /** If the next statement may be running, a checksum of the definitions that it would change. */
  readonly definitions?: string;
  /** If it is an undoing that may be running, the number of statements that are complete once that has run. */
  readonly undoingTo?: number;
  /** If this move takes back one that stopped: how far that one got, and the positions of the steps that it never ran. */
  readonly takesBack?: { readonly progress: Progress; readonly skippedSteps: readonly number[] };
}

export interface StoredStatements {
  readonly [stage: number]: readonly AlterStatement[] | undefined;
  readonly postponed?: readonly PostponedRule[] | undefined;
}

const COLUMNS: readonly [name: string, type: ScalarType, maxLength?: number, isNullable?: boolean][] = [
  ['position', 'int'],
  ['name', 'string', 150],
  ['format', 'int'],
  ['checksum', 'string', 64],
  ['code_checksum', 'string', 64, true],
  ['applied_at', 'string', 24],
  ['progress', 'string', undefined, true],
  ['statements', 'string', undefined, true],
];

export const HISTORY_TABLE = 'relata_migrations';

/** The history table: one row for each migration, in the order in which they were applied. */
export class HistoryTable {
  readonly name: TableName;
  readonly #quoted: string;

  constructor(
    private readonly alter: AlterDialect,
    schema: string | undefined,
    name: unknown = HISTORY_TABLE,
  ) {
    if (typeof name !== 'string' || name.trim() === '' || fitName(name, alter.dialect) !== name) {
      const message = `The history table cannot be called ${shown(name)}. Give it a name that ${alter.dialect.title} accepts, such as 'shop_migrations'.`;
      throw new MigrationError('invalid-option', message);
    }
    this.name = { schema, name };
    this.#quoted = quoteTable(this.name, alter.dialect.quote);
  }

  /** Statements that do nothing if the table is there. */
  create(): string[] {
    const { dialect, script } = this.alter;
    const columns = COLUMNS.map(([name, type, maxLength, isNullable = false]): Column => {
      const storeType = dialect.storeType(type, { maxLength, precision: undefined, scale: undefined });
      return {
        name,
        storeType,
        isNullable,
        isIdentity: false,
        defaultSql: undefined,
        computedSql: undefined,
      };
    });
    const primaryKey = { name: fitName(`${this.name.name}_key`, dialect), columns: ['position'] };
    const table = { ...this.name, ...NO_CONSTRAINTS, columns, primaryKey };
    const { schema } = this.name;
    const createSchema = schema === undefined ? undefined : dialect.createSchema?.(schema);
    return [
      ...(createSchema ? [createSchema] : []),
      script.ifMissing(new DdlWriter(dialect).createTable(table, []), this.name),
    ];
  }

  /** `undefined` if there is no table. */
  async read(connection: Connection): Promise<HistoryRow[] | undefined> {
    if (!(await this.alter.runner!.hasTable(connection, this.name))) return undefined;
    const { quote } = this.alter.dialect;
    const columns = quoteList(
      ['name', 'format', 'checksum', 'code_checksum', 'applied_at', 'progress'],
      quote,
    );
    const rows = await connection.query(
      `SELECT ${columns} FROM ${this.#quoted} ORDER BY ${quote('position')}`,
    );
    return (rows as Record<string, string | null>[]).map(
      ({ name, format, checksum, code_checksum, applied_at, progress }) => {
        if (Number(format) > FORMAT) {
          const message = `The migration ${name} was applied in format ${format}, but this release of relata reads only format ${FORMAT}. Upgrade relata.`;
          throw new MigrationError('invalid-migration', message, { migration: name! });
        }
        return {
          name: name!,
          checksum: checksum!,
          codeChecksum: code_checksum ?? undefined,
          appliedAt: applied_at!,
          progress: progress ? (JSON.parse(progress) as Progress) : undefined,
        };
      },
    );
  }

  /** The statements of an unfinished migration, by stage. They were written for the tables as they were then. */
  async readStatements(connection: Connection, name: string, progress: Progress): Promise<StoredStatements> {
    const [row] = await connection.query(
      `SELECT ${this.alter.dialect.quote('statements')} FROM ${this.#quoted} ${this.#where(name)}`,
    );
    const stored = JSON.parse((row?.statements as string | null) ?? '{}') as
      StoredStatements | AlterStatement[];
    if (!Array.isArray(stored)) return stored;
    // The first format is one list, for the last stage that had planned statements. It may not be the present stage.
    return progress.statement > 0 || progress.definitions !== undefined ? { [progress.stage]: stored } : {};
  }

  insert({ name, checksum, codeChecksum, appliedAt, progress }: HistoryRow): string {
    const { quote } = this.alter.dialect;
    const columns = quoteList(
      ['position', 'name', 'format', 'checksum', 'code_checksum', 'applied_at', 'progress'],
      quote,
    );
    const texts = [checksum, codeChecksum, appliedAt, progress && JSON.stringify(progress)].map((value) =>
      this.#text(value),
    );
    const values = [`coalesce(max(${quote('position')}), 0) + 1`, this.#text(name), FORMAT, ...texts];
    return `INSERT INTO ${this.#quoted} (${columns}) SELECT ${values.join(', ')} FROM ${this.#quoted}`;
  }

  /** Sets columns to text, to JSON, or with `undefined` to null. */
  update(name: string, values: Readonly<Record<string, string | object | undefined>>): string {
    const assignments = Object.entries(values).map(
      ([column, value]) =>
        `${this.alter.dialect.quote(column)} = ${this.#text(typeof value === 'object' ? JSON.stringify(value) : value)}`,
    );
    return `UPDATE ${this.#quoted} SET ${assignments.join(', ')} ${this.#where(name)}`;
  }

  delete(name: string): string {
    return `DELETE FROM ${this.#quoted} ${this.#where(name)}`;
  }

  /** A query that has a row if the table has not exactly these migrations, all finished. */
  differsFrom(names: readonly string[]): string {
    const { quote } = this.alter.dialect;
    const isExpected =
      names.length > 0
        ? `${quote('name')} IN (${names.map((name) => this.#text(name)).join(', ')}) AND ${quote('progress')} IS NULL`
        : '1 = 0';
    const counts = `SELECT count(*) AS total, count(CASE WHEN ${isExpected} THEN 1 END) AS expected FROM ${this.#quoted}`;
    return `SELECT total FROM (${counts}) AS history WHERE total <> ${names.length} OR expected <> ${names.length}`;
  }

  #where(name: string): string {
    const { quote, exactText } = this.alter.dialect;
    return `WHERE ${exactText?.(quote('name')) ?? quote('name')} = ${this.#text(name)}`;
  }

  #text(value: string | undefined): string {
    return value === undefined ? 'NULL' : this.alter.dialect.literal('string', value);
  }
}
