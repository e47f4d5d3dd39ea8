import { Key, Navigation, Owned, Property } from 'relata';
import { openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, rejectionOf } from '../support/objects';

@Owned()
class Place {
  @Property() city?: string;
}

@Owned()
class Stop {
  @Property() name?: string;
}

class Trip {
  @Key() id!: number;
  @Navigation(() => Place) start?: Place;
  @Navigation(() => [Stop]) stops: Stop[] = [];
}

const openTrip = async () => {
  const trip = make(Trip, { start: { city: 'Oslo' }, stops: [{ name: 'Hamar' }] });
  const { session } = await openStore('sqlite', modelOf(Trip), trip);
  return { session, trip: (await session.find(Trip, 1))! };
};

test('an owned object that is in its collection twice is refused, because only one row would be stored', async () => {
  const { session, trip } = await openTrip();
  trip.stops.push(trip.stops[0]!);
  expect((await rejectionOf(session.save())).code).toBe('shared-owned-object');
  trip.stops[1] = { ...trip.stops[0] };
  expect(await session.save()).toMatchObject({ inserted: 1 });
});

test.each([Promise.resolve({ city: 'Bergen' }), new Date(), new Map()])(
  '%s is refused as an owned object, and not stored as nulls',
  async (value) => {
    for (const values of [{ start: value }, { stops: [value] }]) {
      const { session, trip } = await openTrip();
      Object.assign(trip, values);
      expect((await rejectionOf(session.save())).code).toBe('not-an-entity');
    }
  },
);

test('a constructor that returns a cached instance still gives an object for each row', async () => {
  class Unit {
    static cached: Unit | undefined;
    @Key() id!: number;
    constructor() {
      return (Unit.cached ??= this);
    }
  }
  const { session, database } = await openStore('sqlite', modelOf(Unit));
  await database.run('INSERT INTO "Unit" VALUES (1), (2), (3)');
  expect(idsOf(await session.findMany(Unit))).toEqual([1, 2, 3]);
});

test("an embedded object that all instances share is not filled with a second row's values", async () => {
  const shared = new Place();
  class Depot {
    @Key() id!: number;
    @Navigation(() => Place) get place(): Place {
      return shared;
    }
  }
  const { session, database } = await openStore('sqlite', modelOf(Depot));
  await database.run(`INSERT INTO "Depot" VALUES (1, 'Oslo'), (2, 'Bergen')`);
  expect([(await rejectionOf(session.findMany(Depot))).code, session.preview()]).toEqual([
    'read-only-navigation',
    [],
  ]);
});

test('an entity that seals itself before it has a member for its owned rows still loads', async () => {
  class Tour {
    @Key() id: number = 1;
    declare stops: Stop[];
    constructor() {
      Object.seal(this);
    }
  }
  (Navigation(() => [Stop]) as any)(Tour.prototype, 'stops');
  const { session } = await openStore('sqlite', modelOf(Tour), new Tour());
  expect(await session.findMany(Tour)).toEqual([{ id: 1, stops: [] }]);
});
