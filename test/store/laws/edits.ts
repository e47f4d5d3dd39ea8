import fc from 'fast-check';
import { times } from '../../support/objects';
import { Tally } from './random-classes';
import { addItem, itemsOf, removeItem, setItems, type World } from './world';

interface Picked {
  world: World;
  parent: any;
  child: any;
  tag: any;
  choice: number;
}

function editInside(value: any) {
  if (value instanceof Date) value.setUTCMilliseconds(7);
  else if (Buffer.isBuffer(value)) value.fill(7);
  else if (value instanceof Set || value instanceof Tally) value.add(7);
  else value?.list?.push('more');
}

export const EDITS: Record<string, (picked: Picked) => unknown> = {
  setValue({ world, parent, child, tag, choice }) {
    const objects = [parent, child, tag, parent.address, ...itemsOf(parent, 'notes')].filter(Boolean);
    const object = objects[choice % objects.length];
    Object.assign(object, world.random.someValueFor(object, choice >> 2));
    world.expect(object);
  },
  editInsideValue({ world, child }) {
    for (const member of world.random.membersOf('Child')) editInside(child[member]);
    world.expect(child);
  },
  assignUndefined({ world, child, parent }) {
    if (!world.isStored(child)) return;
    // A setter that turns undefined into null in the other member takes the child out on purpose.
    if (world.random.shape.reference !== 'fields') return;
    world.rearrange(child, parent);
    Object.assign(child, { parentId: undefined, parent: undefined });
    if (world.isStored(parent) && itemsOf(parent, 'notes').length > 0 && !world.session.preview().length)
      parent.notes = undefined;
    world.fixUp();
  },
  moveByReference({ world, child, parent }) {
    world.rearrange(child, parent);
    child.parent = parent;
    world.expectMoved(child, parent);
  },
  moveByKey({ world, child, parent }) {
    if (!world.isStored(parent) || !world.isStored(child)) return;
    world.fixUp();
    if (child.parent !== parent) child.parentId = parent.id;
    world.expectMoved(child, parent);
    world.fixUp();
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
    if (!world.isStored(child)) return;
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
    copy.mainTag = child.mainTag;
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
  linkTag({ world, child, tag, choice }) {
    world.fixUp();
    const target = choice % 4 < 2 && world.isStored(tag) ? tag.id : tag;
    world.session[choice % 2 ? 'link' : 'unlink'](child, 'tags', target);
    world.expected.tagsOf.get(child.name)![choice % 2 ? 'add' : 'delete'](tag.name);
    world.fixUp();
  },
  setMainTag({ world, child, tag, choice }) {
    child.mainTag = [tag, tag, null, undefined][choice % 4];
    if (child.mainTag) world.expected.mainTagOf.set(child.name, tag.name);
    else world.expected.mainTagOf.delete(child.name);
  },
  replaceTag({ world, tag }) {
    world.session.remove(tag);
    world.expectDeleted(tag.name);
    world.session.add((world.tags[world.tags.indexOf(tag)] = world.create('Tag')));
  },
  async mergeValue({ world, child, choice }) {
    if (!world.isStored(child)) return;
    const values = world.random.someValueFor(child, choice);
    const expected = {
      ...Object.fromEntries(world.random.membersOf('Child').map((member) => [member, child[member]])),
      ...values,
    };
    await world.session.merge(child.constructor, { id: child.id, ...values });
    world.expect(world.random.create('Child', { ...expected, name: child.name }));
  },
  async mergeChildren({ world, parent }) {
    world.fixUp();
    const [left, ...kept] = itemsOf(parent, 'children');
    if (!left || ![parent, left, ...kept].every((each) => world.isStored(each))) return;
    await world.session.merge<any, any>(
      parent.constructor,
      { id: parent.id, children: kept.map(({ id }) => ({ id })) },
      { include: ['children'] },
    );
    world.expectDeleted(left.name);
  },
  async editAndReload({ world, child, parent, tag, choice }) {
    await world.session.save();
    Object.assign(child, world.random.someValueFor(child, choice), { parent, mainTag: tag });
    if (choice % 2) world.fixUp();
    await world.session.reload(child);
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
export const CONCURRENT_EDITS = [
  'setValue',
  'editInsideValue',
  'moveByReference',
  'moveByCollection',
  'addChild',
  'toggleTag',
  'setMainTag',
  'addNote',
  'replaceAddress',
  'orphanChild',
  'removeParent',
  'fixUp',
];

export type Edit = [kind: string, number, number, number];
export const editsOf = (kinds: string[], maxLength: number) =>
  fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(30), fc.nat(30), fc.nat(200)), {
    maxLength,
    size: 'max',
  });

export function apply(world: World, [kind, a, b, choice]: Edit) {
  const { parents, children, tags } = world;
  if (children.length === 0) return;
  const [parent, child, tag] = [
    parents[a % parents.length],
    children[b % children.length],
    tags[a % tags.length],
  ];
  return EDITS[kind]!({ world, parent, child, tag, choice });
}

export function seed(world: World) {
  world.tags = times(2, () => world.create('Tag'));
  for (let count = 0; count < 3; count++) EDITS.addParent!({ world } as Picked);
  for (const parent of world.parents.slice(1)) {
    for (const kind of ['addChild', 'addChild', 'addNote', 'replaceAddress'])
      EDITS[kind]!({ world, parent, choice: 1 } as Picked);
  }
  for (const child of world.children) EDITS.toggleTag!({ world, child, tag: world.tags[0] } as Picked);
  world.session.add(world.tags);
}
