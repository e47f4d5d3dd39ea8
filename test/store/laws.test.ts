// The laws of saving, over random classes, edits and values:
// reading writes nothing; what saves, loads; save() does what preview() said; a row is deleted only on purpose;
// the outcome is told truly; a value is stored exactly.
import fc from 'fast-check';
import type { Session } from 'relata/store';
import { closeDatabases, onDatabases, openStore, type TestDatabase } from '../support/databases';
import { rejectionOf, times } from '../support/objects';
import {
  buildRandomModel,
  copyOf,
  modelShapes,
  type ClassName,
  type RandomModel,
} from './laws/random-classes';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

/** What the database should hold, by name. The edits keep it up to date without asking relata. */
interface Expected {
  values: Map<string, unknown[]>;
  parentOf: Map<string, string>;
  tagsOf: Map<string, Set<string>>;
}

/** One session's objects, and the edits that a program might make to them. */
class World {
  parents: any[] = [];
  tags: any[] = [];
  /** The children and leaves that the program holds, each with the object that it has put it into. */
  readonly holders = new Map<any, any>();
  /** An object gets one edit of its relationships between two fix-ups, so that no edits contradict each other. */
  readonly rearranged = new Set<any>();

  constructor(
    readonly random: RandomModel,
    readonly session: Session,
    readonly expected: Expected,
  ) {}

  get children() {
    return [...this.holders.keys()].filter((each) => each.constructor.name === 'Child');
  }

  create(name: ClassName, holder?: any) {
    const object = this.random.create(name);
    this.expect(object);
    if (holder) this.expected.parentOf.set(object.name, holder.name);
    if (name === 'Child' || name === 'Leaf') this.holders.set(object, holder);
    if (name === 'Child') this.expected.tagsOf.set(object.name, new Set());
    return object;
  }

  expect(object: any) {
    this.expected.values.set(object.name, valuesOf(this.random, object));
  }

  /** Expects an object's row to be deleted, with all that depends on it. */
  expectDeleted(name: string) {
    const { values, parentOf, tagsOf } = this.expected;
    for (const map of [values, parentOf, tagsOf]) map.delete(name);
    for (const object of this.holders.keys()) if (object.name === name) this.holders.delete(object);
    for (const [dependent, principal] of parentOf) if (principal === name) this.expectDeleted(dependent);
  }

  expectMoved(child: any, parent: any) {
    this.holders.set(child, parent);
    this.expected.parentOf.set(child.name, parent.name);
  }

  /** Runs fix-up first if one of the objects has been rearranged since the last one. */
  rearrange(...objects: any[]) {
    if (objects.some((object) => this.rearranged.has(object))) this.fixUp();
    for (const object of objects) this.rearranged.add(object);
  }

  fixUp() {
    this.session.detectChanges();
    this.rearranged.clear();
  }
}

const valuesOf = (random: RandomModel, object: any) =>
  random.membersOf(object.constructor.name).map((member) => copyOf(object[member]) ?? null);

const itemsOf = (object: any, navigation: string) => [...(object[navigation] ?? [])];

function setItems(object: any, navigation: string, items: unknown[]) {
  const former = object[navigation];
  object[navigation] =
    former instanceof Set ? new Set(items) : Object.isFrozen(former) ? Object.freeze(items) : items;
}

const addItem = (object: any, navigation: string, item: unknown) =>
  setItems(object, navigation, [...new Set([...itemsOf(object, navigation), item])]);

const removeItem = (object: any, navigation: string, item: unknown) =>
  setItems(
    object,
    navigation,
    itemsOf(object, navigation).filter((each) => each !== item),
  );

interface Picked {
  world: World;
  parent: any;
  child: any;
  tag: any;
  choice: number;
}

const EDITS: Record<string, (picked: Picked) => unknown> = {
  setValue({ world, parent, child, tag, choice }) {
    const objects = [parent, child, tag, parent.address, ...itemsOf(parent, 'notes')].filter(Boolean);
    const object = objects[choice % objects.length];
    object.m0 = world.random.valueAt(object.constructor.name, 0, choice >> 2);
    world.expect(object);
  },
  editInsideValue({ world, child }) {
    child.m0?.list?.push('more');
    world.expect(child);
  },
  assignUndefined({ world, child, parent }) {
    if (child.id === undefined) return;
    world.rearrange(child, parent);
    Object.assign(child, { parentId: undefined, parent: undefined });
    if (parent.id !== undefined && itemsOf(parent, 'notes').length > 0 && !world.session.preview().length)
      parent.notes = undefined;
    world.fixUp();
  },
  moveByReference({ world, child, parent }) {
    world.rearrange(child, parent);
    child.parent = parent;
    world.expectMoved(child, parent);
  },
  moveByCollection({ world, child, parent }) {
    world.rearrange(child, parent);
    addItem(parent, 'children', child);
    world.expectMoved(child, parent);
  },
  shareCollection({ world, child, parent }) {
    const from = world.holders.get(child);
    world.fixUp();
    if (from === parent || itemsOf(parent, 'children').length > 0) return;
    parent.children = from.children;
    for (const each of itemsOf(from, 'children'))
      if (world.holders.has(each)) world.expectMoved(each, parent);
    world.fixUp();
  },
  replaceByCopy({ world, child }) {
    if (child.id === undefined) return;
    world.fixUp();
    const parent = world.holders.get(child);
    const copy = world.random.create('Child', { id: child.id, name: child.name });
    setItems(
      parent,
      'children',
      itemsOf(parent, 'children').map((each) => (each === child ? copy : each)),
    );
    world.holders.delete(child);
    world.holders.set(copy, parent);
    world.expect(copy);
    world.fixUp();
  },
  addChild({ world, parent }) {
    world.rearrange(parent);
    const child = world.create('Child', parent);
    addItem(child, 'leaves', world.create('Leaf', child));
    addItem(parent, 'children', child);
    world.rearranged.add(child);
  },
  addParent({ world }) {
    world.session.add(world.parents[world.parents.push(world.create('Parent')) - 1]);
  },
  orphanChild({ world, child }) {
    const parent = world.holders.get(child);
    world.rearrange(child, parent);
    removeItem(parent, 'children', child);
    world.expectDeleted(child.name);
  },
  removeParent({ world, parent }) {
    world.session.remove(parent);
    world.parents = world.parents.filter((each) => each !== parent);
    world.expectDeleted(parent.name);
  },
  toggleTag({ world, child, tag }) {
    const tags = world.expected.tagsOf.get(child.name)!;
    if (tags.delete(tag.name)) return removeItem(child, 'tags', tag);
    tags.add(tag.name);
    addItem(child, 'tags', tag);
  },
  replaceAddress({ world, parent, choice }) {
    if (parent.address) world.expectDeleted(parent.address.name);
    parent.address = choice % 3 === 0 ? null : world.create('Address', parent);
  },
  addNote: ({ world, parent }) => addItem(parent, 'notes', world.create('Note', parent)),
  removeNote({ world, parent }) {
    const [note] = itemsOf(parent, 'notes');
    if (!note) return;
    removeItem(parent, 'notes', note);
    world.expectDeleted(note.name);
  },
  fixUp: ({ world }) => world.fixUp(),
};

/** Edits that may also be made while a save is running, because they do not depend on what it has done so far. */
const CONCURRENT_EDITS = [
  'setValue',
  'editInsideValue',
  'moveByReference',
  'moveByCollection',
  'addChild',
  'toggleTag',
  'addNote',
  'replaceAddress',
  'orphanChild',
  'removeParent',
  'fixUp',
];

type Edit = [kind: string, number, number, number];
const editsOf = (kinds: string[], maxLength: number) =>
  fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(30), fc.nat(30), fc.nat(200)), {
    maxLength,
    size: 'max',
  });

const rounds = fc.array(
  fc.record({
    edits: editsOf(Object.keys(EDITS), 8),
    editsDuringSave: editsOf(CONCURRENT_EDITS, 3),
    failsFirst: fc.boolean(),
    loadsLeaves: fc.boolean(),
  }),
  { minLength: 1, maxLength: 3 },
);

function apply(world: World, edits: Edit[]) {
  for (const [kind, a, b, choice] of edits) {
    const { parents, children, tags } = world;
    if (children.length === 0) return;
    const [parent, child, tag] = [
      parents[a % parents.length],
      children[b % children.length],
      tags[a % tags.length],
    ];
    EDITS[kind]!({ world, parent, child, tag, choice });
  }
}

function seed(world: World) {
  world.tags = times(2, () => world.create('Tag'));
  for (let count = 0; count < 3; count++) EDITS.addParent!({ world } as Picked);
  for (const parent of world.parents.slice(1)) {
    for (const kind of ['addChild', 'addChild', 'addNote', 'replaceAddress'])
      EDITS[kind]!({ world, parent, choice: 1 } as Picked);
  }
  for (const child of world.children) EDITS.toggleTag!({ world, child, tag: world.tags[0] } as Picked);
  world.session.add(world.tags);
}

async function load(random: RandomModel, session: Session, expected: Expected, loadsLeaves: boolean) {
  const world = new World(random, session, expected);
  const include = ['children.tags', ...(loadsLeaves ? ['children.leaves'] : [])] as never;
  world.parents = await session.findMany(random.classes.Parent, { include });
  world.tags = await session.findMany(random.classes.Tag);
  for (const parent of world.parents)
    for (const child of itemsOf(parent, 'children')) world.holders.set(child, parent);
  return world;
}

/** What a world that was just loaded holds, in the form of `Expected`. */
function contentsOf({ random, parents, tags }: World): Expected {
  const contents: Expected = { values: new Map(), parentOf: new Map(), tagsOf: new Map() };
  const visit = (object: any, holder?: any) => {
    contents.values.set(object.name, valuesOf(random, object));
    if (holder) contents.parentOf.set(object.name, holder.name);
    if (object.constructor.name === 'Child')
      contents.tagsOf.set(object.name, new Set(itemsOf(object, 'tags').map(({ name }) => name)));
    const held = [
      object.address,
      ...['children', 'notes', 'leaves'].flatMap((each) => itemsOf(object, each)),
    ];
    for (const each of held) if (each) visit(each, object);
  };
  for (const object of [...parents, ...tags]) visit(object);
  return contents;
}

async function dumpOf(database: TestDatabase, { model }: RandomModel) {
  const dump = [];
  for (const table of new Set(model.entityTypes.map(({ table }) => table))) {
    dump.push(await database.run(`SELECT * FROM "${table}" ORDER BY 1, 2`));
  }
  return dump;
}

/** A second tag with a taken name makes the database refuse the save. */
async function checkFailedSave(world: World, database: TestDatabase) {
  const { session, random, tags } = world;
  const [first, twin] = times(2, () => random.create('Tag', { name: 'twin' }));
  session.add(first, twin);
  const withoutKey = [first, twin, ...world.parents, ...world.children, ...tags].filter(
    ({ id }) => id === undefined,
  );
  const before = await dumpOf(database, random);
  expect((await rejectionOf(session.save())).code).toBe('refused');
  expect(await dumpOf(database, random)).toEqual(before);
  expect(withoutKey.filter(({ id }) => id !== undefined)).toEqual([]);
  session.remove(first, twin);
}

async function saveWhileEditing(world: World, database: TestDatabase, edits: Edit[]) {
  const kinds = world.session.preview().map(({ kind }) => kind);
  const count = (kind: string) => kinds.filter((each) => each === kind).length;
  world.rearranged.clear();
  let problem: unknown;
  let hasEdited = false;
  database.statements.push = (sql) => {
    try {
      if (/^(insert|update|delete)/i.test(sql) && !hasEdited) {
        hasEdited = true;
        apply(world, edits);
      }
    } catch (error) {
      problem = error;
    }
    return 0;
  };
  const saved = await world.session.save().finally(() => delete (database.statements as any).push);
  if (problem) throw problem;
  expect(saved).toEqual({ inserted: count('insert'), updated: count('update'), deleted: count('delete') });
  if (hasEdited && edits.length > 0) await world.session.save();
}

onDatabases((dialect) => {
  test('the laws of saving hold for random classes, edits and values', async () => {
    const property = fc.asyncProperty(modelShapes, rounds, async (shape, allRounds) => {
      const random = buildRandomModel(shape);
      const { store, database, session } = await openStore(dialect, random.model);
      const expected: Expected = { values: new Map(), parentOf: new Map(), tagsOf: new Map() };
      seed(new World(random, session, expected));
      await session.save();

      for (const { edits, editsDuringSave, failsFirst, loadsLeaves } of allRounds) {
        const world = await load(random, store.session(), expected, loadsLeaves);
        expect(await database.statementsOf(() => world.session.save())).toEqual([]);
        apply(world, edits);
        if (failsFirst) await checkFailedSave(world, database);
        await saveWhileEditing(world, database, editsDuringSave);
        expect(await world.session.save()).toEqual(NOTHING);
        expect(contentsOf(await load(random, store.session(), expected, true))).toEqual(expected);
      }
    });
    await fc.assert(property.afterEach(closeDatabases), {
      seed: 11,
      numRuns: dialect === 'sqlite' ? 150 : 10,
    });
  });
});
