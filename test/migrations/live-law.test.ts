// Two laws for random pairs of models. What a second connection saves during a migration is there afterwards. And
// things that relata did not make come through as they were.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import type { Model } from 'relata';
import { onDatabases, TestDatabase, driver, type DialectName } from '../support/databases';
import { folderWith } from '../support/processes';
import { answersFor, entityIn, isManyToMany, modelOf, randomPair, type Side } from './random-models';
import { expectRowsKept, insertRows, mustBeBlocked, newObject, seedsFrom } from './random-rows';
import { intercepted, Project } from './support';

const RUNS = { sqlite: 8, postgres: 3, mysql: 3 };

/** A database with the first model's rows. It is `undefined` if the pair has no migration that can run. */
async function start(dialect: DialectName, seed: number) {
  const sides = randomPair(seed) as [Side, Side];
  const [oldModel, model] = sides.map(modelOf) as [Model, Model];
  const database = await TestDatabase.create(dialect, join(folderWith(), 'live.db'));
  if (dialect === 'sqlite') await database.run('PRAGMA journal_mode = WAL');
  const project = await Project.on(database, oldModel);
  await insertRows(project, oldModel, sides);
  const answers = answersFor(project.migrations, model, ...sides);
  if (!answers || mustBeBlocked(...sides)) return undefined;
  project.add(model, ...answers);
  const kept = sides[0].entities.filter(({ label }) => entityIn(sides[1], label));
  return { project, sides, oldModel, model, kept };
}

/** Saves one object of each class through the old model, all linked to each other. Returns whether that was acknowledged. */
async function saveBatch(database: TestDatabase, model: Model, { entities, links }: Side, batch: number) {
  const objects = new Map(
    entities.map((entity) => [
      entity.label,
      Object.assign(newObject(model, entity, batch), { code: `late ${batch}` }),
    ]),
  );
  for (const link of links.filter(({ from, to }) => from !== to)) {
    objects.get(link.from)[link.name] = isManyToMany(link) ? [objects.get(link.to)] : objects.get(link.to);
  }
  const db = database.connect();
  // SQLite's wait for a lock would block the migration too, which runs in this process.
  if (database.dialect === 'sqlite') await sql`PRAGMA busy_timeout = 1`.execute(db);
  const session = database.storeFor(model, db).session();
  session.add(...objects.values());
  return session.save().then(
    () => true,
    () => false,
  );
}

onDatabases((dialect) => {
  const withSecondConnection = driver?.isEmbedded ? test.skip : test;

  withSecondConnection.each(seedsFrom(101, RUNS[dialect]))(
    'what is saved during migration %i is kept',
    async (seed) => {
      const started = await start(dialect, seed);
      if (!started) return;
      const { project, sides, oldModel, model, kept } = started;
      const saves = new Map<number, Promise<boolean>>();
      let count = 0;
      const db = intercepted(project.database, async (text) => {
        const isDue =
          /^(BEGIN|LOCK|ALTER|RENAME|CREATE|DROP|INSERT|UPDATE|SELECT count)/.test(text) &&
          count++ % (2 + (seed % 9)) === 0;
        if (!isDue || saves.size === 4) return;
        const save = saveBatch(project.database, oldModel, sides[0], 3 + saves.size);
        saves.set(3 + saves.size, save);
        await Promise.race([save, sleep(100)]);
      });
      await project.migrate(undefined, { db }).finally(() => db.destroy());

      const acknowledged: string[] = [];
      for (const [batch, save] of saves) if (await save) acknowledged.push(`late ${batch}`);
      expect(acknowledged).toContain('late 3');
      await expectRowsKept(project, model, sides[1], sides);
      for (const entity of kept.map(({ label }) => entityIn(sides[1], label)!)) {
        const links = sides[1].links.filter(
          ({ label, from, to }) =>
            from === entity.label && from !== to && sides[0].links.some((old) => old.label === label),
        );
        const loaded = await project.load(model, entity.name, {
          where: { code: { in: acknowledged } },
          include: links.map(({ name }) => name),
        });
        expect(
          loaded.map((object) => [
            object.code,
            object[entity.owned]?.mark,
            ...links.map(({ name }) => [object[name]].flat()[0]?.code),
          ]),
        ).toEqual(acknowledged.map((code) => [code, Number(code.at(-1)), ...links.map(() => code)]));
      }
    },
  );

  test.each(seedsFrom(201, RUNS[dialect]))('migration %i keeps what relata did not make', async (seed) => {
    const started = await start(dialect, seed);
    if (!started) return;
    const { project, sides, oldModel, model, kept } = started;
    const { database } = project;
    await database.run('CREATE TABLE journal (code varchar(20))');
    for (const { label, name } of kept) {
      for (const text of EXTRAS[dialect](`"${oldModel.entityType(name).table}"`, label.toLowerCase()))
        await database.run(text);
    }
    const describe = async () => {
      const views = [];
      for (const { label } of kept)
        views.push(
          (await database.rows(`codes_${label.toLowerCase()}`, 'code', 'own')).filter(
            ([code]) => code !== 'seed',
          ),
        );
      return { views, catalog: await Promise.all(CATALOG[dialect].map((query) => database.run(query))) };
    };
    const before = await describe();
    expect(before.catalog.every((rows) => rows.length > 0)).toBe(true);

    await project.migrate();

    expect(await describe()).toEqual(before);
    for (const { label } of kept) {
      const table = `"${model.entityType(entityIn(sides[1], label)!.name).table}"`;
      if (dialect === 'postgres') await database.run(`ALTER TABLE ${table} NO FORCE ROW LEVEL SECURITY`);
      await database.run('DELETE FROM journal');
      await database.run(`UPDATE ${table} SET own = 'new' WHERE code = 'row 1'`);
      expect(await database.rows('journal', 'code')).toEqual([['row 1']]);
    }
    await expectRowsKept(project, model, sides[1], sides);
  });
});

/** Each thing has `own` in its name. The views and the policy use the key, whose type may change. */
const EXTRAS: Record<DialectName, (table: string, id: string) => string[]> = {
  sqlite: (table, id) => [
    `ALTER TABLE ${table} ADD own TEXT COLLATE NOCASE DEFAULT 'mine' CONSTRAINT own_check_${id} CHECK (own <> '')`,
    `CREATE INDEX own_partial_${id} ON ${table} (code DESC) WHERE note IS NULL`,
    `CREATE UNIQUE INDEX own_expression_${id} ON ${table} (lower(code))`,
    `CREATE VIEW codes_${id} AS SELECT id, code, own FROM ${table}`,
    `CREATE TRIGGER own_trigger_${id} AFTER UPDATE ON ${table} BEGIN INSERT INTO journal VALUES (NEW.code); END`,
  ],
  postgres: (table, id) => [
    `ALTER TABLE ${table} ADD own text COLLATE "C" DEFAULT 'mine' CONSTRAINT own_check_${id} CHECK (own <> ''), ALTER code TYPE varchar(20) COLLATE "C"`,
    `CREATE INDEX own_partial_${id} ON ${table} (id DESC NULLS LAST) INCLUDE (code) WHERE note IS NULL`,
    `CREATE UNIQUE INDEX own_expression_${id} ON ${table} (lower(code)) WITH (fillfactor = 70)`,
    `CREATE VIEW codes_${id} WITH (security_barrier) AS SELECT id, code, own FROM ${table}`,
    `COMMENT ON VIEW codes_${id} IS 'own view'`,
    `COMMENT ON COLUMN ${table}.id IS 'own key'`,
    `GRANT SELECT (code) ON codes_${id}, ${table} TO PUBLIC`,
    `CREATE FUNCTION own_log_${id}() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO journal VALUES (NEW.code); RETURN NEW; END'`,
    `CREATE TRIGGER own_trigger_${id} AFTER UPDATE ON ${table} FOR EACH ROW WHEN (NEW.id IS NOT NULL) EXECUTE FUNCTION own_log_${id}()`,
    `CREATE POLICY own_policy_${id} ON ${table} USING (code = 'row 0' AND id IS NOT NULL)`,
    `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
  ],
  mysql: (table, id) => [
    `ALTER TABLE ${table} ADD own varchar(9) COLLATE utf8mb4_bin DEFAULT 'mine' COMMENT 'own column', ADD CONSTRAINT own_check_${id} CHECK (own <> '')`,
    `CREATE INDEX own_prefix_${id} ON ${table} (code(5) DESC, id) COMMENT 'own index'`,
    `CREATE SQL SECURITY INVOKER VIEW codes_${id} AS SELECT id, code, own FROM ${table}`,
    `CREATE TRIGGER own_trigger_${id} AFTER UPDATE ON ${table} FOR EACH ROW INSERT INTO journal VALUES (NEW.code)`,
  ],
};

const CATALOG: Record<DialectName, string[]> = {
  sqlite: [
    `SELECT name, replace(sql, '"' || tbl_name || '"', '') AS text FROM sqlite_master WHERE name LIKE 'own%' ORDER BY 1`,
    `SELECT count(*) AS n FROM sqlite_master WHERE sql LIKE '%own% TEXT COLLATE NOCASE DEFAULT ''mine'' CONSTRAINT %own_check%'`,
  ],
  postgres: [
    `SELECT indexname, substring(indexdef FROM 'USING.*') FROM pg_indexes WHERE schemaname = current_schema() AND indexname LIKE 'own%' ORDER BY 1`,
    `SELECT policyname, qual, relforcerowsecurity FROM pg_policies JOIN pg_class ON oid = format('%I', tablename)::regclass WHERE schemaname = current_schema() ORDER BY 1`,
    `SELECT attname, attacl::text, CASE WHEN attname <> 'id' THEN attcollation END AS collation, reloptions::text,
       obj_description(c.oid, 'pg_class'), col_description(c.oid, attnum)
     FROM pg_class AS c JOIN pg_attribute ON attrelid = c.oid AND attname IN ('id', 'code', 'own')
     WHERE relnamespace = current_schema()::regnamespace AND (relkind = 'v' OR relrowsecurity) ORDER BY 1, 2, 4, 6`,
  ],
  mysql: [
    `SELECT index_name, column_name, sub_part, collation, index_comment FROM information_schema.statistics WHERE table_schema = DATABASE() AND index_name LIKE 'own%' ORDER BY 1, 2`,
    `SELECT table_name, definer, security_type FROM information_schema.views WHERE table_schema = DATABASE() ORDER BY 1`,
    `SELECT collation_name, column_default FROM information_schema.columns WHERE table_schema = DATABASE() AND column_comment = 'own column' ORDER BY 1, 2`,
    `SELECT constraint_name FROM information_schema.check_constraints WHERE constraint_schema = DATABASE() AND constraint_name LIKE 'own%' ORDER BY 1`,
  ],
};
