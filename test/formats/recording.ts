// What a release did with some migrations on one database. README.md describes the files.
import { sql, type Kysely } from 'kysely';
import type { migrate, Migration } from 'relata/migrations';
import { inQuotesOf, stateOf, type DatabaseState, type TableState } from './database-state';

/** One call of `migrate`. */
export interface RecordedMove {
  to: string | null;
  /** The statements that the release sent, except those that only read. */
  sent: string[];
  /** Present if rows stopped the move: what they are about, why they stopped it, and how many they are. */
  blocked?: string[];
  /** The tables that the move changed. A dropped table is `null`. */
  changed: Record<string, TableState | null>;
  /** What the application stored afterwards. */
  stored: string[];
}

export interface Subject {
  migrate: typeof migrate;
  db: Kysely<any>;
  dialect: 'sqlite' | 'postgres' | 'mysql';
  migrations: readonly Migration[];
}

/** Runs `migrate`. Returns the rows that stopped it, if any did. */
export async function moveTo({ migrate, ...options }: Subject, to: string | null) {
  try {
    await migrate({ ...options, to });
    return undefined;
  } catch (error: any) {
    if (error.code !== 'rows-in-the-way') throw error;
    return error.blocked.map(({ about, reason, count }: any) => `${about} ${reason} ${count}`) as string[];
  }
}

export async function runAll(db: Kysely<any>, statements: readonly string[]) {
  for (const statement of statements) await sql.raw(statement).execute(db);
}

const READS = /^\s*(SHOW|SELECT(?! setval)|PRAGMA (busy_timeout|\w+$))/;

/** Applies the migrations one at a time, and then undoes them as far as the rows allow. `log` gets each statement. */
export async function record(subject: Subject, log: string[], rowsAfter: Record<string, string[]>) {
  const { db, dialect, migrations } = subject;
  const names = migrations.map(({ name }) => name);
  const moves: RecordedMove[] = [];
  let before: DatabaseState = {};
  for (const to of [...names, ...names.toReversed().slice(1), null]) {
    log.length = 0;
    const blocked = await moveTo(subject, to);
    const sent = log.filter((statement) => !READS.test(statement));
    const after = await stateOf(db, dialect);
    const given = moves.length < names.length ? (rowsAfter[to!] ?? []) : [];
    const stored = given.map((statement) => inQuotesOf(dialect, statement));
    moves.push({ to, sent, blocked, changed: changesBetween(before, after), stored });
    if (blocked) break;
    await runAll(db, stored);
    before = after;
  }
  return moves;
}

function changesBetween(before: DatabaseState, after: DatabaseState) {
  const names = Object.keys({ ...before, ...after });
  const changed = names.filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]));
  return Object.fromEntries(changed.map((name) => [name, after[name] ?? null]));
}

/** The whole database after the last of these moves. */
export function stateAfter(moves: readonly RecordedMove[]): DatabaseState {
  const tables = Object.entries<TableState | null>(Object.assign({}, ...moves.map(({ changed }) => changed)));
  return Object.fromEntries(tables.filter((table): table is [string, TableState] => table[1] !== null));
}
