import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { buildModel, InverseProperty, Navigation, Property, Required } from 'relata';
import { planMigration, type Migration } from 'relata/migrations';
import { timed } from '../measure';

/** The shape of the `model` section: a key, 8 scalars, 2 required references, and a many-to-many for every tenth class. */
function classesOf(size: number, hasNote: boolean) {
  let state = 1;
  const below = (limit: number) => (state = (state * 16807) % 2147483647) % limit;
  const classes = Array.from({ length: size }, (_, n) =>
    Object.defineProperty(class {}, 'name', { value: `Entity${n}` }),
  );
  classes.forEach((from, n) => {
    Property({ type: 'int' })(from.prototype, 'id');
    for (let field = 0; field < 8; field++) Property({ type: 'string' })(from.prototype, `field${field}`);
    for (const name of n === 0 ? [] : ['first', 'second', ...(n % 10 === 0 ? ['links'] : [])]) {
      const to = classes[below(n)]!;
      Navigation(() => (name === 'links' ? [to] : to))(from.prototype, name);
      InverseProperty(`${name}Of${n}`)(from.prototype, name);
      if (name !== 'links') Required()(from.prototype, name);
      Navigation(() => [from])(to.prototype, `${name}Of${n}`);
    }
  });
  if (hasNote) Property({ type: 'string' })(classes[size >> 1]!.prototype, 'note');
  return classes;
}

/** Times `buildModel` alone, and then planning one new property. Another process planned the first migration, so both start cold. */
export async function sample({ size }: { size: number }) {
  const init: Migration = JSON.parse(
    execFileSync(process.execPath, [__filename, String(size)], { encoding: 'utf8', maxBuffer: 2 ** 28 }),
  );
  const entities = classesOf(size, true);
  const [build, model] = await timed(() => buildModel({ entities }));
  const [plan, migration] = await timed(() => planMigration([init], model, { name: 'note' }));
  assert.equal(migration?.steps.length, 1);
  return { build, plan };
}

if (require.main === module) {
  const model = buildModel({ entities: classesOf(Number(process.argv[2]), false) });
  console.log(JSON.stringify(planMigration([], model, { name: 'init' })));
}
