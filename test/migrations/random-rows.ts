// The rows of a random pair of models, and what must become of them.
import type { Model } from 'relata';
import {
  entityIn,
  isManyToMany,
  keyOf,
  ROWS,
  type Entity,
  type Field,
  type Link,
  type Side,
} from './random-models';
import type { Project } from './support';

/** LAW_RUNS and LAW_SEED choose other pairs. */
export function seedsFrom(first: number, count: number) {
  const start = Number(process.env.LAW_SEED ?? first);
  return Array.from({ length: Number(process.env.LAW_RUNS ?? count) }, (_, run) => start + run);
}

/** Row 0 has no owned object, row 1 is of the subclass, and row 2 has null where it may. */
export const hasPlace = ({ place }: Field, row: number) =>
  place === 'self' || (place === 'owned' ? row > 0 : row === 1);

/** The rows that one row is linked to. They suit the link in both models. */
function targetsOf(link: Link, sides: Side[], row: number) {
  const forms = sides.flatMap(({ links }) => links.filter(({ label }) => label === link.label));
  if (row === 2 && !forms.some(({ isRequired }) => isRequired)) return [];
  if (row === 0 && forms.every(isManyToMany)) return [1, 2];
  return [(row + 1) % 3];
}

export async function insertRows(project: Project, model: Model, sides: Side[]) {
  const [side] = sides as [Side];
  const objects = new Map(
    side.entities.map((entity) => [entity.label, ROWS.map((row) => newObject(model, entity, row))]),
  );
  const session = project.database.storeFor(model).session();
  const addLinks = (links: Link[]) => {
    for (const link of links) {
      objects.get(link.from)!.forEach((object, row) => {
        const targets = targetsOf(link, sides, row).map((target) => objects.get(link.to)![target]);
        object[link.name] = isManyToMany(link) ? targets : targets[0];
      });
    }
  };
  addLinks(side.links);
  session.add(...[...objects.values()].flat());
  await session.save();
}

export function newObject(model: Model, entity: Entity, row: number) {
  const object: any = new (model.entityType(row === 1 ? entity.subclass : entity.name).class as any)();
  Object.assign(object, {
    id: keyOf(entity, row + 1),
    code: `row ${row}`,
    [entity.owned]: row > 0 ? { mark: row } : null,
  });
  for (const field of entity.fields.filter((each) => hasPlace(each, row))) {
    (field.place === 'owned' ? object[entity.owned] : object)[field.name] =
      row === 2 && !field.isRequired ? null : field.valueOf(row);
  }
  return object;
}

/** Whether the new model asks for what the old rows cannot give: a link that they lack, or one value for several rows. */
export function mustBeBlocked(before: Side, after: Side) {
  const lacksLinks = after.links.some(
    ({ isRequired, from, label }) =>
      isRequired && entityIn(before, from) && !before.links.some((old) => old.label === label),
  );
  const repeatsFill = after.entities.some(({ label, fields }) =>
    fields.some((field) => {
      const old = entityIn(before, label);
      const isNew = old && !old.fields.some((each) => each.label === field.label);
      return (
        isNew &&
        field.isRequired &&
        field.index === 'unique' &&
        field.type !== 'json' &&
        field.place !== 'subclass'
      );
    }),
  );
  return lacksLinks || repeatsFill;
}

/** Checks all that both sides have. `now` is the side that the database is at. */
export async function expectRowsKept(project: Project, model: Model, now: Side, sides: Side[]) {
  const [before, after] = sides as [Side, Side];
  const isInBoth = (link: Link) =>
    sides.every(({ links }) => links.some(({ label }) => label === link.label));
  for (const entity of now.entities.filter(
    ({ label }) => entityIn(before, label) && entityIn(after, label),
  )) {
    const links = now.links.filter((link) => link.from === entity.label && isInBoth(link));
    const loaded = await project.load(model, entity.name, { include: links.map(({ name }) => name) });
    const objects = loaded.filter(({ code }) => code.startsWith('row'));
    expect(
      objects.map((object) => [object.id, object.code, object.constructor.name, object[entity.owned]?.mark]),
    ).toEqual(
      ROWS.map((row) => [
        keyOf(entity, row + 1),
        `row ${row}`,
        row === 1 ? entity.subclass : entity.name,
        row || undefined,
      ]),
    );
    const seeds = loaded.filter(({ code }) => code === 'seed').map(({ note }) => note);
    expect(seeds).toEqual(model.entityType(entity.name).seedRows.map(({ note }) => note));
    for (const field of entity.fields) {
      const [old, changed] = sides.map((side) =>
        entityIn(side, entity.label)!.fields.find(({ label }) => label === field.label),
      );
      if (!old || !changed) continue;
      for (const row of ROWS.filter((each) => hasPlace(field, each))) {
        const value = (field.place === 'owned' ? objects[row][entity.owned] : objects[row])[field.name];
        const wasNull = row === 2 && !old.isRequired;
        const expected = wasNull ? (changed.isRequired ? field.valueOf(9) : null) : field.valueOf(row);
        expect([field.label, row, value]).toEqual([field.label, row, expected]);
      }
    }
    for (const link of links) {
      const codes = objects.map((object) =>
        [object[link.name] ?? []]
          .flat()
          .map(({ code }) => code)
          .sort(),
      );
      expect([link.name, codes]).toEqual([
        link.name,
        ROWS.map((row) => targetsOf(link, sides, row).map((target) => `row ${target}`)),
      ]);
    }
  }
}
