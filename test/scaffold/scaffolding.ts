import type { EntityType, Model, Property } from 'relata';
import type { Store } from 'relata/store';
import ts from 'typescript';
import { scaffold, type ScaffoldOptions } from '../../src/scaffold/scaffold';
import { attentionLines, omissionLines } from '../../src/scaffold/summary';
import { join } from 'node:path';
import * as relata from 'relata';
import { runSource } from '../reflection/projects';
import { TestDatabase, type DialectName } from '../support/databases';

/** Runs the files as a compiler would give them, and returns the model that they export. */
export function modelOf(files: ReadonlyMap<string, string>): Model {
  const loaded = new Map<string, object>();
  const load = (path: string): any => {
    if (path === 'relata') return relata;
    const name = path.replace(/^\.\/(.*)\.js$/, '$1.ts');
    if (loaded.has(name)) return loaded.get(name);
    loaded.set(name, {});
    return runSource(files.get(name)!, {}, load, loaded.get(name));
  };
  return load('./model.js').model;
}

export async function scaffoldOf(database: TestDatabase, options: Partial<ScaffoldOptions> = {}) {
  const result = await scaffold({ db: database.db, dialect: database.dialect, ...options });
  const model = modelOf(result.files);
  return {
    ...result,
    database,
    model,
    summary: [...attentionLines(result), ...omissionLines(result)].join('\n'),
    code: [...result.files.values()].join('\n'),
    errors: result.findings.filter(({ severity }) => severity === 'error'),
  };
}

/** The statements of the script end with a semicolon and a line break. */
export async function databaseWith(dialect: DialectName, script: string, file?: string) {
  const database = await TestDatabase.create(dialect, file);
  for (const statement of script.split(/;\n/).filter((text) => text.trim())) await database.run(statement);
  return database;
}

export async function scaffolded(dialect: DialectName, script: string, options?: Partial<ScaffoldOptions>) {
  return scaffoldOf(await databaseWith(dialect, script), options);
}

/** Compiles a project into `outDir`, and gives the compiler's errors. */
export function compile(folder: string, overrides: ts.CompilerOptions) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const config = ts.getParsedCommandLineOfConfigFile(
    join(folder, 'tsconfig.json'),
    { ...overrides, noEmit: false },
    host,
  )!;
  const program = ts.createProgram(config.fileNames, config.options);
  program.emit();
  return ts
    .getPreEmitDiagnostics(program)
    .map(
      ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

export function membersOf({ properties, navigations, skipNavigations }: EntityType) {
  return [...properties, ...navigations, ...skipNavigations].map(({ name }) => name);
}

/** Loads every row, checks that a save then writes nothing, and edits one row of each table that has something to edit. */
export async function exercise(model: Model, store: Store) {
  const counts: Record<string, number> = {};
  const edited: string[] = [];
  const session = store.session();
  const firstRows = new Map<EntityType, any>();
  for (const type of model.entityTypes.filter((each) => each.class)) {
    const include = type.skipNavigations.map(({ name }) => name);
    const rows = await session.findMany(type.class as any, { include } as any);
    counts[type.table] = rows.length;
    if (rows.length > 0 && !type.isKeyless) firstRows.set(type, rows[0]);
  }
  const writtenAfterLoad = rowsIn(await session.save());

  for (const [type, loaded] of firstRows) {
    const editing = store.session();
    const key = type.primaryKey.map(({ name }) => loaded[name]);
    const find = (from = store.session()): Promise<any> =>
      from.find(type.class as any, (key.length > 1 ? key : key[0]) as any);
    const row = await find(editing);
    const property = type.properties.find(
      (each) => isEditable(each) && otherValue(each, row[each.name]) !== undefined,
    );
    if (!property) continue;
    row[property.name] = otherValue(property, row[property.name]);
    const written = rowsIn(await editing.save());
    const stored = (await find())[property.name];
    if (written !== 1 || JSON.stringify(stored) !== JSON.stringify(row[property.name])) {
      throw new Error(`${type.name}.${property.name} wrote ${written} rows, and loads as ${stored}`);
    }
    edited.push(type.table);
  }
  return { counts, writtenAfterLoad, edited, withRows: [...firstRows.keys()].map(({ table }) => table) };
}

const rowsIn = (result: object) => Object.values(result).reduce((a, b) => a + b, 0);

function isEditable(property: Property) {
  const { isKey, isForeignKey, isArray, computedColumnSql, declaringType } = property;
  const isUnique = declaringType.indexes.some(
    (index) => index.isUnique && index.properties.includes(property),
  );
  return !isKey && !isForeignKey && !isArray && !computedColumnSql && !isUnique;
}

function otherValue({ type, values }: Property, value: any) {
  if (values) return values.find((each) => each !== value);
  if (type === 'string')
    return value === null
      ? 'x'
      : /^[A-Za-z]/.test(value)
        ? (value[0] === 'Q' ? 'Z' : 'Q') + value.slice(1)
        : undefined;
  if (type === 'int' || type === 'float') return (value ?? 0) + 1;
  if (type === 'boolean') return !value;
  if (type === 'decimal') return String(value ?? '0').replace(/\d/, (digit) => (digit === '1' ? '2' : '1'));
  if (type === 'date') return value === '2031-02-03' ? '2031-02-04' : '2031-02-03';
  return type === 'datetime' ? new Date((value?.getTime() ?? 0) + 86_400_000) : undefined;
}
