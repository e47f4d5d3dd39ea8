import { buildModel, Key, Navigation, Owned, Property, Required, Version, type Ref } from 'relata';
import { queryFilter, type Session } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, rejectionOf, times } from '../support/objects';

// Where merge meets the other spellings of a key, filters, a request's class, and other requests.

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

abstract class Hideable {
  @Key() id!: number;
  @Required() isHidden: boolean = false;
}

class Guide extends Hideable {}

class Booking extends Hideable {
  @Property() name?: string;
  @Required() tourId!: number;
}

class Leaflet extends Hideable {
  @Property() title?: string;
  @Property() text?: string;
  @Required() tourId!: number;
  @Navigation(() => Tour) tour!: Ref<Tour>;
}

/** Its key is made of its two shadow foreign keys. */
class Shift {
  @Property() role?: string;
  @Required() @Navigation(() => Guide) guide!: Guide;
}

class Listing {
  @Required() isHidden: boolean = false;
}

class Region extends Hideable {}

@Owned()
class Stop {
  @Property() name?: string;
  @Navigation(() => Guide) guide?: Guide | null;
}

@Owned()
class Price {
  @Property({ type: 'int' }) adult?: number;
  @Property({ type: 'int' }) child?: number;
}

class Tour {
  @Key() id!: number;
  @Version() version!: number;
  @Property() title?: string;
  @Property({ type: 'binary' }) logo?: Uint8Array;
  @Property({ type: 'datetime', array: true }) days?: Date[];
  @Navigation(() => Price) price?: Price | null;
  @Navigation(() => Guide) leader?: Guide | null;
  @Navigation(() => Leaflet) leaflet?: Leaflet | null;
  @Navigation(() => [Booking]) bookings: Booking[] = [];
  @Navigation(() => [Shift]) shifts: Shift[] = [];
  @Navigation(() => [Stop]) stops: Stop[] = [];
  @Navigation(() => [Region]) regions: Region[] = [];
}

const model = buildModel({
  configure(builder) {
    builder.entity(Tour).hasMany('regions').withMany().usingEntity({ entity: Listing });
    builder
      .entity(Tour)
      .hasMany('shifts')
      .withOne()
      .hasForeignKey('tourId' as never)
      .isRequired();
    const shift = builder.entity(Shift) as any;
    for (const name of ['tourId', 'guideId']) shift.property(name, 'int');
    shift.hasKey('tourId', 'guideId');
  },
});
const include = ['leader', 'leaflet', 'bookings', 'shifts.guide', 'stops.guide', 'regions'] as const;
const filters = [queryFilter(Hideable, { isHidden: false }), queryFilter(Listing, { isHidden: false })];

onDatabases((dialect) => {
  async function openTour() {
    const guides = times(2, (at) => make(Guide, { id: at + 1 }));
    const tour = make(Tour, {
      title: 'Fjords',
      logo: Buffer.from([0, 255]),
      days: [new Date(5)],
      leader: guides[0],
      leaflet: make(Leaflet, { title: 'Come', text: 'Please' }),
      bookings: times(2, () => new Booking()),
      shifts: guides.map((guide) => make(Shift, { role: 'driver', guide })),
      stops: guides.map((guide) => make(Stop, { name: `stop ${guide.id}`, guide })),
      regions: times(2, (at) => make(Region, { id: at + 1 })),
    });
    const opened = await openStore(dialect, model, tour, make(Region, { id: 3 }));
    async function put(data: object, options: object = {}, session = opened.store.session()) {
      await session.merge(Tour, { id: 1, ...data }, { include, ...options });
      return session.save();
    }
    const bodyOf = async (session: Session) =>
      JSON.parse(JSON.stringify((await session.read(Tour, { include }))[0]));
    return { ...opened, put, bodyOf };
  }

  test('a bare key stands for a dependent, and for the part of a key that is a reference', async () => {
    const { put } = await openTour();
    const shifts = [{ guide: 1 }, [1, 2]];
    expect(await put({ bookings: [1, '2'], leaflet: 1, shifts, leader: 1 })).toEqual(NOTHING);
    expect((await rejectionOf(put({ stops: [1] }))).message).toContain('must be an object');
  });

  test('a date may be a bare key', async () => {
    class Day {
      @Key() at!: Date;
    }
    class Visit {
      @Key() id!: number;
      @Navigation(() => Day) day?: Day;
    }
    const { session } = await openStore(dialect, modelOf(Visit), make(Day, { at: new Date(1000) }));
    expect((await session.merge(Visit, { day: new Date(1000) }, { include: ['day'] })).day).toEqual({
      at: new Date(1000),
    });
  });

  describe.each(['Guide', 'Booking', 'Leaflet', 'Region', 'Listing'])('if a %s is hidden', (table) => {
    test.each([false, true])(
      'what is read can be merged back with no write (tracked before: %s)',
      async (isTracked) => {
        const { store, database, put, bodyOf } = await openTour();
        const session = store.session({ filters });
        if (isTracked) await session.find(Tour, 1, { include });
        await database.run(
          `UPDATE "${table}" SET "isHidden" = true WHERE "${table === 'Listing' ? 'regionsId' : 'id'}" = 1`,
        );
        expect(await put(await bodyOf(session), {}, session)).toEqual(NOTHING);
      },
    );
  });

  test('a tracked row that is now hidden is neither matched nor replaced', async () => {
    const { store, database, put } = await openTour();
    const session = store.session({ filters });
    await session.find(Tour, 1, { include });
    for (const table of ['Guide', 'Booking', 'Leaflet', 'Listing'])
      await database.run(`UPDATE "${table}" SET "isHidden" = true`);
    for (const data of [{ leader: 1 }, { bookings: [1] }, { leaflet: {} }, { regions: [1] }]) {
      expect((await rejectionOf(put(data, {}, session))).code).toBe('invalid-query');
    }
  });

  test('an owned item that has not changed keeps a reference that the data cannot show', async () => {
    const { store, database, put } = await openTour();
    await database.run('UPDATE "Guide" SET "isHidden" = true WHERE "id" = 1');
    const stops = [{ name: 'new' }, { name: 'stop 2' }, { name: 'stop 1', guide: null }];
    await put({ stops }, {}, store.session({ filters }));
    expect(await database.rows('Stop', 'id', 'name', 'guideId')).toEqual([
      [1, 'new', null],
      [2, 'stop 2', 2],
      [3, 'stop 1', 1],
    ]);
    await put({
      stops: [
        { name: 'new', guide: 2 },
        { name: 'stop 2', guide: null },
        { name: 'stop 1', guide: 1 },
      ],
    });
    expect(await database.rows('Stop', 'id', 'guideId')).toEqual([
      [1, 2],
      [2, null],
      [3, 1],
    ]);
  });

  test('merges in one session take turns', async () => {
    const { session, database } = await openTour();
    await Promise.all([
      session.merge(
        Tour,
        { id: 1, title: 'first', leader: 2, regions: [3], price: { adult: 9 } },
        { include },
      ),
      session.merge(Tour, { id: 1, title: 'second', price: { child: 4 } }),
    ]);
    await session.save();
    expect(await database.rows('Tour', 'title', 'price_adult', 'price_child')).toEqual([['second', 9, 4]]);
  });

  test("oneToOne: 'edit' edits the dependent that exists, unless the key is null", async () => {
    const { put, database } = await openTour();
    const leaflets = () => database.rows('Leaflet', 'id', 'title', 'text');
    await put({ leaflet: { title: 'Go' } }, { oneToOne: 'edit' });
    expect(await leaflets()).toEqual([[1, 'Go', 'Please']]);
    await put({ leaflet: { id: null, title: 'Stay' } }, { oneToOne: 'edit' });
    await put({ leaflet: { text: 'Now' } });
    expect(await leaflets()).toEqual([[3, null, 'Now']]);
  });

  test('maxObjects counts the root, each object and each bare key', async () => {
    const { put } = await openTour();
    const data = { price: { adult: 1 }, bookings: [1, {}], regions: [1] };
    expect((await rejectionOf(put(data, { maxObjects: 4 }))).message).toContain('more than 4 objects');
    await put(data, { maxObjects: 5 });
  });

  test("with sent, the values that a request's class has only from its initializers are left alone", async () => {
    class BookingPatch {
      isHidden = true;
    }
    class TourPatch {
      id = 1;
      title = 'Untitled';
      regions = [];
      stops = [];
      bookings = [Object.assign(new BookingPatch(), { id: 2, name: 'Ada' })];
    }
    const { session, database } = await openTour();
    const sent = { stops: [], bookings: [{ id: 2, name: 'Ada' }] };
    await session.merge(Tour, new TourPatch(), { include, sent, allow: ['stops', 'bookings.name'] });
    await session.save();
    expect(await session.find(Tour, 1)).toMatchObject({
      title: 'Fjords',
      regions: { length: 2 },
      bookings: [{ name: 'Ada', isHidden: false }],
    });
    expect(await database.count('Stop')).toBe(0);
  });

  describe.each([{ bookings: [1] }, { regions: [1, 3] }, { leaflet: { id: 1, text: 'x' } }])(
    'an edit of only %j',
    (data) => {
      test('fails if the version is raised between the merge and the save', async () => {
        const { session, put } = await openTour();
        await session.merge(Tour, { id: 1, version: 1, ...data }, { include });
        await put({ title: 'theirs' });
        expect(await rejectionOf(session.save())).toMatchObject({
          code: 'stale-row',
          entities: [{ version: 1 }],
        });
      });

      test('raises the version only with raiseVersion, and only if something changes', async () => {
        const [plain, safe] = [await openTour(), await openTour()];
        await plain.put({ version: 1, ...data });
        await safe.put({ version: 1, ...data }, { raiseVersion: true });
        expect(await safe.put({ version: 2, ...data }, { raiseVersion: true })).toEqual(NOTHING);
        expect([
          await plain.database.rows('Tour', 'version'),
          await safe.database.rows('Tour', 'version'),
        ]).toEqual([[[1]], [[2]]]);
      });
    },
  );

  test('stale data that names a dependent which is gone gives a ConcurrencyError', async () => {
    const { put } = await openTour();
    await put({ version: 1, bookings: [1] }, { raiseVersion: true });
    expect((await rejectionOf(put({ version: 1, bookings: [1, 2] }))).code).toBe('stale-row');
  });

  test('data with a newer version than the session has loaded is written in full', async () => {
    const { session, put, database } = await openTour();
    const tour = (await session.find(Tour, 1, { include }))!;
    await put({ title: 'theirs' });
    await put({ version: 2, title: 'Fjords' }, {}, session);
    expect([await database.rows('Tour', 'title', 'version'), idsOf(tour.bookings)]).toEqual([
      [['Fjords', 3]],
      [1, 2],
    ]);
  });
});

test.each([
  { oneToOne: 'patch' },
  { maxObjects: 0 },
  { maxObjects: '9' },
  { raiseVersion: 1 },
  { sent: undefined },
])('the options %j are refused', async (options) => {
  const { session } = await openStore('sqlite', model);
  expect((await rejectionOf(session.merge(Tour, {}, options as never))).message).toContain(
    `The option ${Object.keys(options)}`,
  );
});
