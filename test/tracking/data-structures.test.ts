import fc from 'fast-check';
import { LinkedList, type Linked } from '../../src/tracking/state/linked-list';
import { newPrivateSlot } from '../../src/tracking/objects/private-slot';
import { RepeatedLists } from '../../src/tracking/plan/repeated-lists';
import { RisingKeyMap } from '../../src/tracking/state/rising-key-map';
import type { Entry } from '../../src/tracking/state/entry';
import { TrackedEntries } from '../../src/tracking/state/tracked-entries';
import { times } from '../support/objects';

const SEEDED = { seed: 1, numRuns: 200 };

interface Item extends Linked<Item> {
  readonly id: number;
}

const newItems = (count: number) =>
  times(count, (id): Item => ({ id, list: undefined, previous: undefined, next: undefined }));

test('a linked list has the same items, in the same order, as a Set', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom('add', 'delete'), fc.nat(5))), (calls) => {
      const [items, list, set] = [newItems(6), new LinkedList<Item>(), new Set<Item>()];
      for (const [method, position] of calls) {
        const item = items[position]!;
        list[method](item);
        set[method](item);
        expect([list.size, Array.from(list, ({ id }) => id)]).toEqual([
          set.size,
          Array.from(set, ({ id }) => id),
        ]);
      }
    }),
    SEEDED,
  );
});

test('a loop over a linked list skips the items that it has moved to another list', () => {
  const [items, from, to] = [newItems(4), new LinkedList<Item>(), new LinkedList<Item>()];
  for (const item of items) from.add(item);
  const visited: number[] = [];
  from.forEach((item) => {
    visited.push(item.id);
    to.add(items[item.id + 1]!);
    to.add(item);
  });
  expect([visited, from.size, Array.from(to, ({ id }) => id)]).toEqual([[0, 2], 0, [1, 0, 3, 2]]);
});

test('repeated lists keep their items, and equal neighbours are one array', () => {
  fc.assert(
    fc.property(fc.array(fc.array(fc.nat(1), { maxLength: 3 })), (wanted) => {
      const lists = new RepeatedLists<number>();
      const built = wanted.map((items) => {
        for (const item of items) lists.add(item);
        expect(lists.isEmpty).toBe(items.length === 0);
        return lists.finish();
      });
      expect(built).toEqual(wanted);
      for (let at = 1; at < built.length; at++) {
        expect(built[at] === built[at - 1]).toBe(wanted[at]!.join() === wanted[at - 1]!.join());
      }
    }),
    SEEDED,
  );
});

test('a rising key map gives the same answers as a Map, whatever order its keys come in', () => {
  const oddKeys = [0, -0, -1, 2.5, NaN, Infinity, '1', 1n, undefined];
  const allKeys = [...times(40, (position) => position + 1), ...oddKeys];
  const risingKeys = fc
    .uniqueArray(fc.integer({ min: 1, max: 40 }))
    .map((keys) => keys.sort((a, b) => a - b));
  const laterCalls = fc.array(fc.tuple(fc.constantFrom('set', 'delete'), fc.constantFrom(...allKeys)), {
    maxLength: 4,
  });
  fc.assert(
    fc.property(risingKeys, laterCalls, (rising, later) => {
      const [ours, map] = [new RisingKeyMap<number>(), new Map<unknown, number>()];
      [...rising.map((key) => ['set', key] as const), ...later].forEach(([method, key], value) => {
        for (const each of [ours, map]) each[method](key, value);
        expect(allKeys.map((each) => ours.get(each))).toEqual(allKeys.map((each) => map.get(each)));
      });
    }),
    SEEDED,
  );
});

test('tracked entries keep the order of tracking, whichever of them have been looked up', () => {
  const call = fc.tuple(fc.constantFrom('add', 'add', 'add', 'get', 'delete', 'clear'), fc.nat(7));
  fc.assert(
    fc.property(fc.array(call, { size: 'medium' }), (calls) => {
      const all = times(8, (id) => ({ entity: { id } }) as unknown as Entry);
      const [entries, set] = [new TrackedEntries(), new Set<Entry>()];
      for (const [method, position] of calls) {
        const entry = all[position]!;
        if (method === 'get') expect(entries.get(entry.entity)).toBe(set.has(entry) ? entry : undefined);
        else if (method !== 'add' || !set.has(entry)) for (const each of [entries, set]) each[method](entry);
        expect([entries.size, entries.toArray()]).toEqual([set.size, [...set]]);
      }
    }),
    SEEDED,
  );
});

test.each([
  ['an array', () => [1]],
  ['a frozen array', () => Object.freeze([1])],
  ['a Set', () => new Set([1])],
  ['a proxy', () => new Proxy([1], {})],
])('a private slot keeps a value for %s, and leaves no trace on it', (_, create) => {
  const [slot, otherSlot, key] = [newPrivateSlot<string>(), newPrivateSlot<string>(), create()];
  slot.add(key, 'value');
  expect([slot.get(key), otherSlot.get(key), slot.get(create())]).toEqual(['value', undefined, undefined]);
  expect(Reflect.ownKeys(key)).toEqual(Reflect.ownKeys(create()));
  expect(Object.freeze(key) === key && slot.get(key)).toBe('value');
});
