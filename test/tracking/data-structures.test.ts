import fc from 'fast-check';
import { LinkedList, type Linked } from '../../src/common/linked-list';
import { newPrivateSlot } from '../../src/common/private-slot';
import { RepeatedLists } from '../../src/common/repeated-lists';
import { times } from '../support/objects';

const SEEDED = { seed: 1, numRuns: 200 };

interface Item extends Linked<Item> {
  readonly id: number;
}

const newItems = (count: number) =>
  times(count, (id): Item => ({ id, previous: undefined, next: undefined }));

test('a linked list has the same items, in the same order, as a Set', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(5)), (toggled) => {
      const [items, list, set] = [newItems(6), new LinkedList<Item>(), new Set<Item>()];
      for (const item of toggled.map((id) => items[id]!)) {
        const method = set.has(item) ? 'delete' : 'add';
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

test('a loop over a linked list may move its current item to another list', () => {
  const [from, to] = [new LinkedList<Item>(), new LinkedList<Item>()];
  for (const item of newItems(3)) from.add(item);
  from.forEach((item) => {
    from.delete(item);
    to.add(item);
  });
  expect([from.size, Array.from(to, ({ id }) => id)]).toEqual([0, [0, 1, 2]]);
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
