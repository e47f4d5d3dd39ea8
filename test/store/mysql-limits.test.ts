import fc from 'fast-check';
import { buildModel, Key, Navigation, OnDelete, Property, Required } from 'relata';
import { onDatabases, openStore, TestDatabase } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make } from '../support/objects';

// What MySQL gets wrong or refuses unless it is asked in a certain way.

class Folder {
  @Key() id!: number;
  @Navigation(() => [Sheet]) sheets: Sheet[] = [];
}

class Sheet {
  @Key() id!: number;
  @Required() folderId!: number;
  @Property({ type: 'int' }) place?: number;
  @Property() text?: string;
  @Property({ type: 'json' }) data?: any;
  @Property({ type: 'datetime', columnType: 'timestamp NULL' }) seenAt?: Date;
}

class Word {
  @Key() text!: string;
}

onDatabases(
  (dialect) => {
    const openSheets = (sheets: Partial<Sheet>[]) =>
      openStore(dialect, modelOf(Folder), make(Folder, { sheets: sheets.map((each) => make(Sheet, each)) }));

    test('rows that are larger than the sort buffer can be ordered, paged and streamed', async () => {
      const long = 'x'.repeat(600_000);
      const { store, database } = await openSheets(
        [2, 3, 1].map((place) => ({ place, text: place + long, data: [long] })),
      );
      await database.db.transaction().execute(async (transaction) => {
        const session = store.session({ transaction });
        for (const orderBy of [{ place: 'asc' }, { text: 'asc' }] as const) {
          expect(idsOf(await session.read(Sheet, { orderBy }))).toEqual([3, 1, 2]);
          const [folder] = await session.read(Folder, { include: { sheets: { orderBy, limit: 2 } } });
          expect(idsOf(folder!.sheets)).toEqual([3, 1]);
          const streamed = [];
          for await (const { id } of session.stream(Sheet, { orderBy, batchSize: 2 })) streamed.push(id);
          expect(streamed).toEqual([3, 1, 2]);
        }
      });
    });

    test('each number in a JSON value is inserted, updated and found exactly', async () => {
      const numbers = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), {
        seed: 1,
        numRuns: 60,
      });
      const documents = [
        ...numbers.map((number, at) => ({
          'a"\'?': [number + 0 || 1, Math.sin(at) * 100, null, true],
          b: '1e5 😀\\',
        })),
        14.112000805986721,
        [1e20, 2 ** 53 + 2, -0.1],
        { short: 1.5 },
      ];
      const { store } = await openSheets(documents.map((data) => ({ data })));
      const session = store.session();
      const sheets = await session.findMany(Sheet);
      expect(sheets.map(({ data }) => data)).toEqual(documents);

      const reversed = documents.toReversed();
      sheets.forEach((sheet, at) => (sheet.data = reversed[at]));
      await session.save();
      expect((await session.read(Sheet)).map(({ data }) => data)).toEqual(reversed);
      expect(await session.count(Sheet, { where: { data: { in: documents } } })).toBe(documents.length);
    });

    test.each(['utf8mb3', 'latin1', 'ucs2'])(
      'text that a column in %s cannot hold equals no row',
      async (name) => {
        const database = await TestDatabase.create(dialect);
        await database.run(`CREATE TABLE "Word" ("text" varchar(9) PRIMARY KEY) CHARACTER SET ${name}`);
        await database.run(`INSERT INTO "Word" VALUES ('?'), ('café'), ('tea')`);
        const session = database.storeFor(modelOf(Word)).session();
        const found = async (text: object) =>
          (await session.read(Word, { where: { text } })).map((word) => word.text);
        expect([await session.find(Word, '🍵'), await found({ eq: '茶' })]).toEqual([undefined, []]);
        expect(await found({ in: ['🍵', 'CAFÉ', 'tea'] })).toEqual(['café', 'tea']);
        expect(await found({ notIn: ['🍵', 'café'] })).toEqual(['?', 'tea']);
        expect(await found({ gt: 'café🍵' }).catch(({ code }) => code)).toEqual(
          name === 'utf8mb3' ? ['tea'] : 'invalid-query',
        );
        session.remove(make(Word, { text: '🍵' }));
        await expect(session.save()).rejects.toHaveProperty('code', 'stale-row');
      },
    );
  },
  ['mysql'],
);

onDatabases((dialect) => {
  test('a foreign key with allowed values can be set to null by the database', async () => {
    class Size {
      @Key() @Property({ type: 'int', values: [1, 2] }) id!: number;
    }
    class Shirt {
      @Key() id!: number;
      @Property({ type: 'int', values: [1, 2] }) sizeId?: number;
      @OnDelete('SetNull') @Navigation(() => Size) size?: Size;
    }
    const model = buildModel({
      entities: [Shirt],
      configure: (builder) => builder.entity(Size).property('id').valueGeneratedNever(),
    });
    const { database } = await openStore(dialect, model, make(Shirt, { size: make(Size, { id: 2 }) }));
    await database.run('DELETE FROM "Size"');
    expect(await database.rows('Shirt', 'sizeId')).toEqual([[null]]);
  });
});
