import { verifySchema } from 'relata/migrations';
import { schemaSql } from 'relata/sql';
import { readSchema } from '../../src/dialects/introspectors';
import { mysqlServer, onDatabases, openStore, TestDatabase, type DialectName } from '../support/databases';
import { make } from '../support/objects';
import { Buyer, COLLATIONS, Order, ordersOn, STATES } from '../support/orders';

const hasExpressions = (dialect: DialectName) => !(dialect === 'mysql' && mysqlServer.isMariaDb);

/** An edit to the schema's SQL, and what verify must then find, on the databases whose SQL has that text. */
const DRIFTS: [RegExp, string, string][] = [
  [/(?<="email" \S+) COLLATE \S+\b"?/, '', 'warning collation-mismatch'],
  [/Those who buy/, 'Others', 'warning comment-mismatch'],
  [/Où écrire/, '', 'warning comment-mismatch'],
  [/ ON UPDATE CASCADE/, '', 'warning update-rule-mismatch'],
  [/INITIALLY DEFERRED/, '', 'warning deferral-mismatch'],
  [/ DESC/, '', 'warning missing-index'],
  [/ USING gin|FULLTEXT /, ' ', 'warning missing-index'],
  [/ text_pattern_ops/, '', 'warning missing-index'],
  [/lower\(/, 'upper(', 'error missing-unique-index, warning extra-unique-index'],
  [/ENUM \('new', 'paid'/, "ENUM ('paid', 'new'", Array(3).fill('warning type-mismatch').join(', ')],
  [/(?<=ENUM \('new', )'paid', /, '', Array(3).fill('error type-mismatch').join(', ')],
];

onDatabases((dialect) => {
  const model = ordersOn(dialect, hasExpressions(dialect));

  test('the settings are created, read back and verified', async () => {
    const { database } = await openStore(dialect, model);
    const { db } = database;
    expect(await verifySchema({ model, db, dialect })).toEqual([]);
    const [buyer, order] = (await readSchema({ db, dialect })).tables;
    expect(buyer!.comment).toBe(dialect === 'sqlite' ? undefined : model.entityType(Buyer).comment);
    expect(buyer!.columns[1]!.collation).toBe(COLLATIONS[dialect]);
    expect(order!.columns[2]!.enumType?.values).toEqual(dialect === 'postgres' ? STATES : undefined);
    expect(order!.indexes[0]!.parts).toMatchObject([
      { column: 'at', descending: true },
      { column: 'state', descending: false },
    ]);

    await database.run('INSERT INTO "Buyer" ("id") VALUES (1)');
    await database.run('INSERT INTO "Order" ("buyerId") VALUES (1)');
    await database.run('UPDATE "Buyer" SET "id" = 2');
    expect(await database.rows('Order', 'buyerId', 'state')).toEqual([[2, 'new']]);
    await expect(database.run(`UPDATE "Order" SET "state" = 'lost'`)).rejects.toThrow();
  });

  const script = schemaSql(model, dialect).join(';\n').replaceAll('`', '"');
  test.each(DRIFTS.filter(([pattern]) => pattern.test(script)))(
    'verify notices a change to %s',
    async (pattern, replacement, expected) => {
      const database = await TestDatabase.create(dialect);
      for (const statement of script.replace(pattern, replacement).split(';\n'))
        await database.run(statement);
      const findings = await verifySchema({ model, db: database.db, dialect });
      expect(findings.map(({ severity, code }) => `${severity} ${code}`).join(', ')).toBe(expected);
    },
  );

  test('an enum is saved, filtered and tested as text', async () => {
    const orders = STATES.map((state, at) => make(Order, { state, at, history: STATES.slice(at) }));
    const { store } = await openStore(dialect, model, ...orders);
    const found = async (where: any) =>
      (await store.session().findMany(Order, { where, orderBy: { at: 'asc' } })).map(({ at }) => at);
    expect(await found({ state: 'a\\b' })).toEqual([2]);
    expect(await found({ state: 'lost' })).toEqual([]);
    expect(await found({ state: { in: ['sent', 'lost', "it's"] } })).toEqual([3, 4]);
    expect(await found({ state: { ne: 'lost' } })).toHaveLength(5);
    expect(await found({ state: { contains: 'e' } })).toEqual([0, 4]);
    expect(await found({ state: { startsWith: 'PA', ignoreCase: true } })).toEqual([1]);
    expect(await found({ history: ["it's", 'sent'] })).toEqual([3]);

    const session = store.session();
    const loaded = await session.findMany(Order, { orderBy: { at: 'asc' } });
    for (const order of loaded) Object.assign(order, { state: 'paid', history: ['new', order.state] });
    await session.save();
    expect(await store.session().findOne(Order, { where: { at: 2 } })).toMatchObject({
      state: 'paid',
      history: ['new', 'a\\b'],
    });
    loaded[0]!.state = 'lost';
    await expect(session.save()).rejects.toMatchObject({ name: 'EntityValidationError' });
  });

  if (!hasExpressions(dialect)) {
    test('MariaDB refuses an index on an expression before any table is made', async () => {
      const database = await TestDatabase.create(dialect);
      await expect(database.storeFor(ordersOn(dialect)).createSchema()).rejects.toThrow(
        'MariaDB cannot index an expression',
      );
      expect((await readSchema({ db: database.db, dialect })).tables).toEqual([]);
    });
    return;
  }

  test('a row can take the value that another gives up in a unique index on an expression', async () => {
    const { store } = await openStore(
      dialect,
      model,
      make(Buyer, { email: 'bo' }),
      make(Buyer, { email: 'ada' }),
    );
    const session = store.session();
    const [bo, ada] = await session.findMany(Buyer, { orderBy: { id: 'asc' } });
    [bo!.email, ada!.email] = ['ADA', 'cy'];
    session.add(make(Buyer, { email: 'BO' }));
    await session.save();
    session.add(make(Buyer, { email: 'Cy' }));
    await expect(session.save()).rejects.toMatchObject({ name: 'SaveError', reason: 'unique' });
  });
});
