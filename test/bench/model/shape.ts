import assert from 'node:assert/strict';
import { heapInUse, timed } from '../measure';

export type Class = new () => any;

export interface Relation {
  readonly from: Class;
  readonly to: Class;
  readonly name: string;
  readonly inverse: string;
}

export interface Shape {
  readonly classes: Class[];
  readonly references: Relation[];
  readonly manyToManys: Relation[];
}

export const SCALARS = Array.from({ length: 8 }, (_, position) => `field${position}`);

/** Undecorated classes, and the same relations for every contender. */
function shapeOf(count: number): Shape {
  let state = 1;
  const below = (limit: number) => (state = (state * 16807) % 2147483647) % limit;
  const classes = Array.from({ length: count }, (_, n) =>
    Object.defineProperty(class {}, 'name', { value: `Entity${n}` }),
  );
  const relation = (n: number, name: string) => ({
    from: classes[n]!,
    to: classes[below(n)]!,
    name,
    inverse: `${name}Of${n}`,
  });
  const later = classes.map((_, n) => n).slice(1);
  return {
    classes,
    references: later.flatMap((n) => [relation(n, 'first'), relation(n, 'second')]),
    manyToManys: later.filter((n) => n % 10 === 0).map((n) => relation(n, 'links')),
  };
}

/** Times decorating plus building. `count` gives the numbers of tables and of foreign keys, afterwards. */
export async function sampleModel<Built>(
  size: number,
  build: (shape: Shape) => Built | Promise<Built>,
  count: (built: Built) => [number, number],
) {
  const shape = shapeOf(size);
  const before = heapInUse();
  const [time, built] = await timed(() => build(shape));
  const heap = heapInUse() - before;
  const joins = shape.manyToManys.length;
  assert.deepEqual(count(built), [size + joins, shape.references.length + 2 * joins]);
  return { time, heap };
}
