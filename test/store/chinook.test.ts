import { join } from 'node:path';
import SqliteDatabase from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import { Store, type Session } from 'relata/store';
import { Playlist } from '../../examples/chinook/catalogue';
import { model } from '../../examples/chinook/model';
import { onDatabases, openStore } from '../support/databases';
import { describeWithShared, SHARED } from '../support/shared';

const openFile = () => new SqliteDatabase(join(SHARED, 'chinook', 'chinook.sqlite'), { readonly: true });

async function loadEverything(session: Session) {
  const entities: object[][] = [];
  for (const type of model.entityTypes) {
    if (type.class) entities.push(await session.findMany(type.class));
  }
  await session.findMany(Playlist, { include: ['tracks'] });
  return entities.flat();
}

/** One spelling for what the drivers return in several. pg's and mysql2's dates are asked for as text. */
const plain = (value: unknown) =>
  value === null ? null : String(value).replace(/^(\d{4}-\d\d-\d\d)[ T]00:00:00.*/, '$1');

describeWithShared('Chinook', () => {
  test("the model has the file's own columns, keys and 11 foreign keys", () => {
    const file = openFile();
    const pragma = (name: string, table: string) =>
      file.prepare(`SELECT * FROM pragma_${name}(?)`).all(table) as any[];
    const tables = file
      .prepare("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name")
      .pluck()
      .all() as string[];
    expect(model.entityTypes.map(({ table }) => table)).toEqual(tables);
    for (const { table, properties, primaryKey, relationships } of model.entityTypes) {
      const columns = pragma('table_info', table);
      expect(
        properties.map(({ column, isNullable, maxLength }) => [column, isNullable, maxLength]).sort(),
      ).toEqual(
        columns
          .map(({ name, notnull, type }) => [
            name,
            !notnull,
            Number(/CHAR\((\d+)/.exec(type)?.[1]) || undefined,
          ])
          .sort(),
      );
      expect(primaryKey.map(({ column }) => column)).toEqual(
        columns.filter(({ pk }) => pk).map(({ name }) => name),
      );
      expect(
        relationships
          .map((each) => [each.foreignKey[0]!.column, each.principal.table, each.principalKey[0]!.column])
          .sort(),
      ).toEqual(
        pragma('foreign_key_list', table)
          .map((key) => [key.from, key.table, key.to])
          .sort(),
      );
    }
    expect(model.relationships).toHaveLength(11);
  });

  onDatabases((dialect) => {
    test('all 15,607 rows are loaded from the file and saved into an empty schema', async () => {
      const file = openFile();
      const source = new Store({
        model,
        db: new Kysely({ dialect: new SqliteDialect({ database: file }) }),
        dialect: 'sqlite',
      }).session();
      const entities = await loadEverything(source);
      expect(source.preview()).toEqual([]);
      const { database } = await openStore(dialect, model, entities);
      if (dialect === 'postgres') await database.run("SET TIME ZONE 'UTC'");

      let count = 0;
      for (const { table, properties, primaryKey } of model.entityTypes) {
        const order = primaryKey.map(({ column }) => `"${column}"`).join();
        const asText = (column: string) =>
          `CAST("${column}" AS ${dialect === 'mysql' ? 'CHAR' : 'TEXT'}) AS "${column}"`;
        const list = properties.map(({ column, type }) =>
          type === 'datetime' ? asText(column) : `"${column}"`,
        );
        const saved = await database.run(`SELECT ${list.join()} FROM "${table}" ORDER BY ${order}`);
        const original = file.prepare(`SELECT * FROM "${table}" ORDER BY ${order}`).all();
        const valuesOf = (row: any) => properties.map(({ column }) => plain(row[column])).join('|');
        expect(saved.map(valuesOf)).toEqual(original.map(valuesOf));
        count += saved.length;
      }
      expect(count).toBe(15_607);
      const [{ total }] = await database.run('SELECT sum("Total") AS total FROM "Invoice"');
      expect(Number(total).toFixed(2)).toBe('2328.60');
    });
  });
});
