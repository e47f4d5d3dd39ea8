// Compares seeded random queries with an evaluator over plain arrays. RELATA_QUERY_SEEDS=50 runs more of them.
import { inspect } from 'node:util';
import { queryFilter, type Session, type Store } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { times } from '../support/objects';
import { collect } from './blogging';
import { Evaluator } from './evaluator';
import { RandomOptions } from './random-options';
import { Dice, entitiesOf, model, randomRows, ROOTS, SHAPES, type Row } from './world';

const SEEDS = times(Number(process.env.RELATA_QUERY_SEEDS ?? 1), (position) => 1 + position * 1000);

/** The same options for `findMany`, which takes no `select` and no `count`. */
function forTracking({ include = {}, ...options }: Row): Row {
  const branches = Object.entries<any>(include).map(([name, inner]) => [
    name,
    inner === true || forTracking(inner),
  ]);
  const rest = Object.entries(options).filter(([name]) => name !== 'select' && name !== 'count');
  return Object.fromEntries([...rest, ['include', Object.fromEntries(branches)]]);
}

const keysOf = (name: string, rows: Iterable<Row>) =>
  [...rows].map((row) => SHAPES[name]!.key.map((key) => row[key]).join());

onDatabases((dialect) => {
  interface Case {
    readonly name: string;
    readonly type: new () => any;
    readonly rows: Row[];
    readonly random: RandomOptions;
    readonly evaluator: Evaluator;
    readonly session: Session;
    /** Returns the options, and shows them if the case fails. */
    noted<T>(options: T): any;
  }

  function sessionWith(store: Store, filters: Row[]) {
    return store.session({
      filters: filters.map(({ name, where }) => queryFilter(SHAPES[name]!.class, where)),
    });
  }

  async function forRandomCases(seed: number, count: number, check: (each: Case) => Promise<void>) {
    const dice = new Dice(seed);
    const data = randomRows(dice);
    const { store } = await openStore(dialect, model, entitiesOf(data));
    const random = new RandomOptions(dice);
    for (let run = 0; run < (dialect === 'sqlite' ? 2 * count : count); run++) {
      const name = dice.pick(ROOTS);
      const filtered = times(dice.pick([0, 0, 1, 2]), () => dice.pick(ROOTS));
      const filters = filtered.map((each) => ({ name: each, where: random.where(each, 1) }));
      const notes: unknown[] = [name, filters];
      await check({
        name,
        type: SHAPES[name]!.class,
        rows: data.rows[name]!,
        random,
        evaluator: new Evaluator(dialect !== 'postgres', filters),
        session: sessionWith(store, filters),
        noted: (options) => (notes.push(options), options),
      }).catch((error) => {
        throw new Error(`Run ${run}: ${inspect(notes, { depth: null, breakLength: 200 })}\n${error.message}`);
      });
    }
  }

  describe.each(SEEDS)('with the seed %i', (seed) => {
    test('read and count give what the evaluator gives', async () => {
      let rowCount = 0;
      await forRandomCases(seed, 120, async ({ name, type, rows, random, evaluator, session, noted }) => {
        const options = noted(random.query(name, 2));
        const expected = evaluator.select(name, rows, options).map((row) => evaluator.tree(row, options));
        expect(await session.read(type, options)).toEqual(expected);
        const { where } = options;
        expect(await session.count(type, { where })).toBe(evaluator.select(name, rows, { where }).length);
        rowCount += expected.length;
      });
      expect(rowCount).toBeGreaterThan(200);
    });

    test('stream gives the same in batches, in any order', async () => {
      await forRandomCases(
        seed + 100,
        50,
        async ({ name, type, rows, random, evaluator, session, noted }) => {
          const options = noted(random.query(name, 0));
          const expected = evaluator.select(name, rows, options).map((row) => evaluator.tree(row, options));
          expect(await collect(session.stream(type, { ...options, batchSize: 2 }))).toEqual(expected);
        },
      );
    });

    test('findMany loads at least the included rows, and a save after it writes nothing', async () => {
      await forRandomCases(
        seed + 200,
        50,
        async ({ name, type, rows, random, evaluator, session, noted }) => {
          const options = noted(forTracking(random.query(name, 2)));
          const [found, expected] = [
            await session.findMany(type, options),
            evaluator.select(name, rows, options),
          ];
          expect(keysOf(name, found)).toEqual(keysOf(name, expected));
          for (const [collection, target] of Object.entries(SHAPES[name]!.collections)) {
            const inner = options.include[collection];
            if (!inner || target === 'Note') continue;
            expected.forEach((row, position) => {
              const wanted = keysOf(
                target,
                evaluator.select(target, row[collection], inner === true ? {} : inner),
              );
              expect(keysOf(target, found[position][collection])).toEqual(expect.arrayContaining(wanted));
            });
          }
          expect(session.preview()).toEqual([]);
        },
      );
    });

    test('pages that each start after the last row give every row once', async () => {
      await forRandomCases(
        seed + 300,
        20,
        async ({ name, type, rows, random, evaluator, session, noted }) => {
          const options = noted({ where: random.where(name, 1), orderBy: random.keysetOrder(name) });
          const all: Row[] = [];
          for (let isLast = false; !isLast && all.length < 50;) {
            const page: Row[] = await session.read(type, { ...options, limit: 3, after: all.at(-1) });
            all.push(...page);
            isLast = page.length < 3;
          }
          expect(keysOf(name, all)).toEqual(keysOf(name, evaluator.select(name, rows, options)));
        },
      );
    });
  });
});
