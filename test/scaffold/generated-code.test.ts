import { join } from 'node:path';
import { projectWith } from '../reflection/projects';
import { onDatabases, SERVERS } from '../support/databases';
import { outputOf, writeFiles } from '../support/processes';
import { compile, exercise, scaffolded } from './scaffolding';

const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;
const text = (value: string) => `'${value.replaceAll("'", "''")}'`;

const ODD_NAMES = [
  ...[
    '../../escape',
    'model',
    'con',
    'Date',
    'property',
    'class',
    'constructor',
    '__proto__',
    'toString',
    '2fa',
    '???',
    '顧客',
    'ß',
  ],
  ...['it\'s "x" \\ `${y}`', '*/ throw 1; /*', 'line\nbreak\u2028', '🎉', 'n'.repeat(300)],
];

/** Each odd name is a table, a column, a default, an index and an allowed value. The tables refer to each other in a ring. */
const SCRIPT =
  ODD_NAMES.map((name, position) => {
    const columns = ODD_NAMES.slice(position, position + 3).map(
      (each) => `${quote(each)} VARCHAR(300) DEFAULT ${text(each)}`,
    );
    return `CREATE TABLE ${quote(name)} (id INTEGER PRIMARY KEY, ${columns.join(', ')}, made DATETIME, big BIGINT DEFAULT 1,
      body JSON, bytes BLOB, ${quote(`${name} id`)} INT UNIQUE REFERENCES ${quote(ODD_NAMES.at(position - 1)!)},
      CHECK (${quote(name)} IN (${text(name)}, 'other')), CONSTRAINT ${quote(name)} CHECK (${quote(name)} <> ${text(`${name}!`)}));
      CREATE INDEX ${quote(`${name} index`)} ON ${quote(name)} (${quote(name)}) WHERE id > 0;\n`;
  }).join('') +
  ODD_NAMES.map((name) => `INSERT INTO ${quote(name)} (id) VALUES (1);\n`).join('') +
  `CREATE TABLE link (a INT DEFAULT 1 REFERENCES model, "b?" INT REFERENCES model, PRIMARY KEY ("b?", a), CHECK (a <> "b?"));
  CREATE TABLE shared (id INTEGER PRIMARY KEY, coded TEXT CHECK (coded IN ('*/', 'it''s')), twin TEXT CHECK (twin IN ('*/', 'it''s')));
  CREATE TABLE coded (id INTEGER PRIMARY KEY, code TEXT NOT NULL UNIQUE, twin TEXT UNIQUE REFERENCES coded (code), twice INT AS (id * 2));
  CREATE VIEW "odd view" AS SELECT 1, 1, id + 1 FROM model`;

const FLAVOURS = [
  { type: 'commonjs', experimentalDecorators: true, useDefineForClassFields: false },
  { type: 'module', experimentalDecorators: true, emitDecoratorMetadata: true, verbatimModuleSyntax: true },
  { type: 'commonjs', experimentalDecorators: false },
  { type: 'module', experimentalDecorators: false },
];

test('any name or default stays text, in code that compiles and runs under every setting', async () => {
  const { files, model, errors, database, summary } = await scaffolded('sqlite', SCRIPT);
  expect(errors).toEqual([]);
  expect([...files.keys()].filter((name) => !/^[\p{L}\d_-]{1,80}(\.enum)?\.ts$/u.test(name))).toEqual([]);
  expect(summary).not.toMatch('line\nbreak');
  for (const name of ODD_NAMES) {
    const { properties } = model.entityTypes.find(({ table }) => table === name)!;
    expect(properties.find(({ column }) => column === name)).toMatchObject({
      defaultValue: name,
      values: [name, 'other'],
    });
  }
  expect(await exercise(model, database.storeFor(model))).toMatchObject({ writtenAfterLoad: 0 });

  const main = "import { model } from './model.js';\nconsole.log(JSON.stringify([model, model.warnings]));";
  const folder = projectWith({ ...Object.fromEntries(files), 'main.ts': main }, { types: [] });
  for (const [position, { type, ...options }] of FLAVOURS.entries()) {
    writeFiles(folder, { 'package.json': JSON.stringify({ type }) });
    const outDir = join(folder, `out${position}`);
    expect(compile(folder, { ...options, outDir })).toEqual([]);
    expect(outputOf(process.execPath, [join(outDir, 'main.js')]).trim()).toBe(JSON.stringify([model, []]));
  }
});

onDatabases((dialect) => {
  test('odd names and defaults keep their text on a server too', async () => {
    const names = ["it's \\ ${y} ?", '*/ throw 1; /*', 'line\nbreak', '顧客', 'a`b'];
    const name = (each: string) => (dialect === 'mysql' ? `\`${each.replaceAll('`', '``')}\`` : quote(each));
    const value = (each: string) => text(dialect === 'mysql' ? each.replaceAll('\\', '\\\\') : each);
    const options = dialect === 'mysql' ? 'CHARSET utf8mb4' : '';
    const script = names.map(
      (each) =>
        `CREATE TABLE ${name(each)} (id int PRIMARY KEY, ${name(each)} varchar(30) DEFAULT ${value(each)}, body text DEFAULT (${value(each)}),
        day date, mark varchar(9) NOT NULL DEFAULT '🎉', CHECK (body IN (${value(each)}, 'other'))) ${options};\nINSERT INTO ${name(each)} (id) VALUES (1);\n`,
    );
    const { model, errors, database } = await scaffolded(dialect, script.join(''));
    expect(errors).toEqual([]);
    for (const each of names) {
      expect(model.entityTypes.find(({ table }) => table === each)!.properties).toMatchObject([
        { name: 'id' },
        { column: each, defaultValue: each },
        { defaultValue: each, values: [each, 'other'] },
        { type: 'date' },
        { defaultValue: '🎉' },
      ]);
    }
    expect(await exercise(model, database.storeFor(model))).toMatchObject({ writtenAfterLoad: 0 });
  });
}, SERVERS);
