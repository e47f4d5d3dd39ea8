import type { Session } from 'relata/store';
import { comparable, type ClassName, type RandomModel } from './random-classes';

/** What the database should hold, by name. The edits keep it up to date without asking relata. */
export interface Expected {
  values: Map<string, unknown[]>;
  parentOf: Map<string, string>;
  tagsOf: Map<string, Set<string>>;
  mainTagOf: Map<string, string>;
}

export const nothingExpected = (): Expected => ({
  values: new Map(),
  parentOf: new Map(),
  tagsOf: new Map(),
  mainTagOf: new Map(),
});

/** One session's objects, and the edits that a program might make to them. */
export class World {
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

  isStored(object: any) {
    return !['added', 'detached'].includes(this.session.entry(object).state);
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
    const { values, parentOf, tagsOf, mainTagOf } = this.expected;
    for (const map of [values, parentOf, tagsOf, mainTagOf]) map.delete(name);
    for (const tags of tagsOf.values()) tags.delete(name);
    for (const [child, tag] of mainTagOf) if (tag === name) mainTagOf.delete(child);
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

export const valuesOf = (random: RandomModel, object: any) =>
  random.membersOf(object.constructor.name).map((member) => comparable(object[member]));

export const itemsOf = (object: any, navigation: string) => [...(object[navigation] ?? [])];

export function setItems(object: any, navigation: string, items: unknown[]) {
  const former = object[navigation];
  object[navigation] =
    former instanceof Set ? new Set(items) : Object.isFrozen(former) ? Object.freeze(items) : items;
}

export const addItem = (object: any, navigation: string, item: unknown) =>
  setItems(object, navigation, [...new Set([...itemsOf(object, navigation), item])]);

export const removeItem = (object: any, navigation: string, item: unknown) =>
  setItems(
    object,
    navigation,
    itemsOf(object, navigation).filter((each) => each !== item),
  );

export async function load(random: RandomModel, session: Session, expected: Expected, loadsLeaves: boolean) {
  const world = new World(random, session, expected);
  const include = ['children.tags', ...(loadsLeaves ? ['children.leaves'] : [])] as never;
  world.parents = await session.findMany(random.classes.Parent, { include });
  world.tags = await session.findMany(random.classes.Tag);
  for (const parent of world.parents)
    for (const child of itemsOf(parent, 'children')) world.holders.set(child, parent);
  return world;
}

/** What a world that was just loaded holds, in the form of `Expected`. */
export function contentsOf({ random, parents, tags }: World): Expected {
  const contents = nothingExpected();
  const visit = (object: any, holder?: any) => {
    contents.values.set(object.name, valuesOf(random, object));
    if (holder) contents.parentOf.set(object.name, holder.name);
    if (object.constructor.name === 'Child')
      contents.tagsOf.set(object.name, new Set(itemsOf(object, 'tags').map(({ name }) => name)));
    if (object.mainTag) contents.mainTagOf.set(object.name, object.mainTag.name);
    const held = [
      object.address,
      ...['children', 'notes', 'leaves'].flatMap((each) => itemsOf(object, each)),
    ];
    for (const each of held) if (each) visit(each, object);
  };
  for (const object of [...parents, ...tags]) visit(object);
  return contents;
}
