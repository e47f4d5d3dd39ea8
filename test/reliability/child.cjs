// The parts of the reliability tests that need a process of their own: node child.cjs <task> <dialect> <address> [argument]
const { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } = require('kysely');
const { buildModel, Entity, Navigation, Property } = require('relata');
const { Store } = require('relata/store');

const [task, dialect, address, argument] = process.argv.slice(2);

const DIALECTS = {
  sqlite: () => new SqliteDialect({ database: new (require('better-sqlite3'))(address) }),
  postgres: () => new PostgresDialect({ pool: new (require('pg').Pool)({ connectionString: address }) }),
  mysql: () => new MysqlDialect({ pool: require('mysql2').createPool(address) }),
};

function defineModel() {
  class Diary {}
  class Page {}
  for (const entityClass of [Diary, Page]) {
    Property({ type: 'int' })(entityClass.prototype, 'id');
    Entity()(entityClass);
  }
  Navigation(() => [Page])(Diary.prototype, 'pages');
  Property({ type: 'datetime' })(Page.prototype, 'at');
  Property({ type: 'date' })(Page.prototype, 'day');
  return { Diary, Page, model: buildModel() };
}

async function collect() {
  // A WeakRef holds its target until the current job ends.
  await new Promise((resolve) => require('node:timers').setTimeout(resolve));
  gc();
}

const { Diary, Page, model } = defineModel();
let onStatement = () => {};
const db = new Kysely({ dialect: DIALECTS[dialect](), log: () => onStatement() });
const store = new Store({ model, db, dialect });

async function save(pages) {
  const session = store.session();
  const diary = Object.assign(new Diary(), { pages: pages.map((page) => Object.assign(new Page(), page)) });
  session.add(diary);
  await session.save();
  return { session, diary };
}

const TASKS = {
  create: () => store.createSchema(),

  /** Dies after that many statements of a save. */
  async die() {
    let count = 0;
    onStatement = () => ++count === Number(argument) && process.kill(process.pid, 'SIGKILL');
    await save(Array.from({ length: 2500 }, () => ({})));
  },

  write: () => save([{ at: new Date('2024-03-10T02:30:00.123Z'), day: '2024-03-10' }]).then(() => {}),

  async read() {
    const where = { at: new Date('2024-03-10T02:30:00.123Z'), day: '2024-03-10' };
    return (await store.session().findMany(Page, { where })).map(({ at, day }) => [at, day]);
  },

  async leak() {
    await store.createSchema();
    const finished = Object.values(await save([{}])).map((value) => new WeakRef(value));
    const useAndDrop = async (defined) => {
      await new Store({ model: defined.model, db, dialect })
        .session()
        .findMany(defined.Diary, { include: ['pages'] });
      return Object.values(defined).map((value) => new WeakRef(value));
    };
    const reloaded = await useAndDrop(defineModel());
    await useAndDrop(defineModel());
    await collect();
    await collect();
    return [...finished, ...reloaded].map((reference) => reference.deref() === undefined);
  },
};

TASKS[task]()
  .then((result) => console.log(JSON.stringify(result ?? null)))
  .finally(() => db.destroy());
