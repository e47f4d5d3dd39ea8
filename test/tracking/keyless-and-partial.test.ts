import { buildModel, Key, Property, Required } from 'relata';
import { Tracker } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { errorOf, make } from '../support/objects';

test('an object with no key cannot be added, attached or removed', () => {
  class Hit {
    @Property() path?: string;
  }
  const model = buildModel({ configure: (builder) => builder.entity(Hit).hasNoKey() });
  for (const call of ['add', 'attach', 'remove'] as const) {
    expect(errorOf(() => new Tracker(model)[call](new Hit())).message).toContain('Hit has no key');
  }
});

class Seat {
  @Key() id!: number;
  @Required() @Property({ type: 'int' }) number!: number;
  @Property() freedAt?: Date;
}

const seats = buildModel({
  configure: (builder) => builder.entity(Seat).hasIndex('number').isUnique().hasFilter('"freedAt" IS NULL'),
});

onDatabases(
  (dialect) => {
    test('a row leaves a partial unique index before a new row takes its value', async () => {
      const { session } = await openStore(dialect, seats, make(Seat, { number: 1 }));
      (await session.find(Seat, 1))!.freedAt = new Date();
      session.add(make(Seat, { number: 1 }));
      expect(await session.save()).toEqual({ inserted: 1, updated: 1, deleted: 0 });
    });

    test('rows outside a partial unique index may swap their values', async () => {
      const stored = [1, 2].map((number) => make(Seat, { number, freedAt: new Date() }));
      const { session } = await openStore(dialect, seats, stored);
      for (const seat of await session.findMany(Seat)) seat.number = 3 - seat.number;
      expect(await session.save()).toMatchObject({ updated: 2 });
    });
  },
  ['sqlite', 'postgres'],
);
