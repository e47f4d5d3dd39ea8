import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { createConnection } from 'mysql2/promise';
import { Client } from 'pg';
import { timed } from './measure';

const RELATA = join(dirname(require.resolve('relata')), 'cli', 'main.js');
const SCHEMA = 'relata_bench_scaffold';

/** A key, 8 scalars, a check, an index, and 2 foreign keys to the table itself or to earlier ones. */
function statementsOf(n: number) {
  return [
    `CREATE TABLE item_${n} (
      id integer NOT NULL PRIMARY KEY, name varchar(80) NOT NULL, note text, rating double precision,
      price decimal(8, 2) DEFAULT 0, stock smallint, is_active boolean NOT NULL DEFAULT true, added_on date,
      state varchar(9) NOT NULL DEFAULT 'draft' CHECK (state IN ('draft', 'live')), owner_id integer NOT NULL, source_id integer,
      FOREIGN KEY (owner_id) REFERENCES item_${n >> 1} (id) ON DELETE CASCADE,
      FOREIGN KEY (source_id) REFERENCES item_${Math.max(n - 1, 0)} (id))`,
    `CREATE INDEX by_name_${n} ON item_${n} (name)`,
  ];
}

/** An empty database: its URL, a way to run SQL in it, and a way to remove it. */
async function open(folder: string, server: string | undefined) {
  if (server === undefined) {
    const database = new Database(join(folder, 'bench.db'));
    database.exec('PRAGMA synchronous = OFF');
    return {
      url: 'bench.db',
      run: async (sql: string) => database.exec(sql),
      close: async () => database.close(),
    };
  }
  const url = new URL(server);
  const isMysql = url.protocol === 'mysql:';
  const client = isMysql ? await createConnection(server) : new Client(server);
  if (client instanceof Client) await client.connect();
  const run = (sql: string) => (client as Client).query(sql);
  const drop = `DROP SCHEMA IF EXISTS ${SCHEMA}${isMysql ? '' : ' CASCADE'}`;
  for (const sql of [
    drop,
    `CREATE SCHEMA ${SCHEMA}`,
    isMysql ? `USE ${SCHEMA}` : `SET search_path = ${SCHEMA}`,
  ])
    await run(sql);
  if (isMysql) url.pathname = SCHEMA;
  else url.searchParams.set('options', `-c search_path=${SCHEMA}`);
  return { url: url.href, run, close: () => run(drop).finally(() => client.end()) };
}

/** Times the whole command, from starting Node to the last file. With no `url`, the database is SQLite. */
export async function sample({ size, url }: { size: number; url?: string }) {
  const folder = mkdtempSync(join(tmpdir(), 'relata-bench-'));
  const database = await open(folder, url);
  try {
    for (let n = 0; n < size; n++) for (const sql of statementsOf(n)) await database.run(sql);
    const args = [RELATA, 'scaffold', '--url', database.url, '--out', 'out'];
    const [time, summary] = await timed(() =>
      execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' }),
    );
    assert.match(summary, new RegExp(`${size} classes, with ${2 * size} foreign keys.*with no errors`, 's'));
    assert.equal(readdirSync(join(folder, 'out')).filter((name) => name.endsWith('.ts')).length, size + 1);
    return { time };
  } finally {
    await database.close();
    rmSync(folder, { recursive: true });
  }
}
