import { Key, Navigation, OnDelete, Property, Required } from 'relata';
import { schemaSql } from 'relata/sql';
import { Tracker } from 'relata/store';
import { validateGraph } from 'relata/validation';
import { onDatabases, openStore } from '../support/databases';
import { classNamed, modelOf } from '../support/models';
import { make, times } from '../support/objects';

const MANY = 100_000;

class Step {
  @Key() id!: number;
  @OnDelete('ClientCascade') @Navigation(() => Step) previous?: Step;
}

/** The last step, which leads to all the others. */
const chain = () =>
  times(MANY, () => new Step()).reduce((previous, step) => Object.assign(step, { previous }));

test('a chain of 10,000 entity types builds, and has a schema and a tracker', () => {
  const classes = times(10_000, (n) => classNamed(`T${n}`));
  classes.forEach(({ prototype }, n) => {
    Property({ type: 'int' })(prototype, 'id');
    if (n === 0) return;
    Navigation(() => classes[n - 1]!)(prototype, 'previous');
    Required()(prototype, 'previous');
  });
  const model = modelOf(classes.at(-1)!);
  expect(schemaSql(model, 'sqlserver')).toHaveLength(19_999);
  const tracker = new Tracker(model);
  tracker.add(new classes[0]!());
  expect(tracker.preview()).toHaveLength(1);
});

test('a chain of 100,000 objects validates', () => {
  expect(validateGraph(modelOf(Step), chain())).toEqual([]);
});

onDatabases((dialect) => {
  test('a chain of 100,000 objects saves, loads and cascades, in batches', async () => {
    const { session, store, database } = await openStore(dialect, modelOf(Step));
    session.add(chain());
    expect((await database.statementsOf(() => session.save())).length).toBeLessThan(500);
    const later = store.session();
    const steps = await later.findMany(Step);
    later.remove(steps.find(({ previous }) => !previous)!);
    expect(await later.save()).toMatchObject({ deleted: MANY });
    expect(await database.count('Step')).toBe(0);
  });

  test('100,000 links on one object, and 100,000 keys in a load, meet no limit', async () => {
    class Star {
      @Key() id!: number;
      @Navigation(() => [Fan]) fans: Fan[] = [];
    }
    class Fan {
      @Key() id!: number;
      @Navigation(() => [Star]) stars: Star[] = [];
    }
    const star = make(Star, { fans: times(MANY, () => new Fan()) });
    const { session, database } = await openStore(dialect, modelOf(Star), star);
    const fans = await session.findMany(Fan, {
      where: { id: { in: star.fans.map(({ id }) => id) } },
      include: ['stars'],
    });
    const [loaded] = fans[0]!.stars;
    expect([fans.length, loaded!.fans.length]).toEqual([MANY, MANY]);
    loaded!.fans.length = 1;
    await session.save();
    expect(await database.count('FanStar')).toBe(1);
  });

  test('more composite keys than a statement takes are loaded', async () => {
    class Cell {
      @Key() x!: number;
      @Key() y!: number;
      @Navigation(() => [Mark]) marks: Mark[] = [];
    }
    class Mark {
      @Key() id!: number;
    }
    const cells = times(35_000, (n) => make(Cell, { x: n % 100, y: n, marks: n % 1000 ? [] : [new Mark()] }));
    const { session } = await openStore(dialect, modelOf(Cell), cells);
    expect((await session.findMany(Cell, { include: ['marks'] })).flatMap(({ marks }) => marks)).toHaveLength(
      35,
    );
  });

  test('more bytes than one packet takes are saved', async () => {
    class Scan {
      @Key() id!: number;
      @Property() image: Uint8Array = Buffer.alloc(500_000, 39);
    }
    const { database } = await openStore(
      dialect,
      modelOf(Scan),
      times(40, () => new Scan()),
    );
    expect(await database.count('Scan')).toBe(40);
  });
});
