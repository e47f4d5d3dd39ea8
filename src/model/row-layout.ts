import { getOrAdd, newList, sameItems } from '../util/collections';
import { accessorOf, isOrdinaryName, type Accessor } from '../util/members';
import { hasWord } from '../util/text';
import {
  isBetweenRows,
  isToInlineType,
  storedPropertyOf,
  tableTypeOf,
  typesInTableOf,
  withDerivedTypes,
} from './hierarchy';
import { declaredBy } from './members';
import type {
  EntityType,
  Index,
  Key,
  Navigation,
  NavigationBase,
  Property,
  Relationship,
  SkipNavigation,
} from './model';

/** An object whose values are stored in the row: the entity itself, or an owned object that shares its table. */
export interface RowObject {
  /** Its position in `RowLayout.objects`. */
  readonly index: number;
  readonly type: EntityType;
  /** The object that holds this one, and the navigation that it is in. `undefined` for the entity itself. */
  readonly owner: { readonly rowObject: RowObject; readonly navigation: Navigation } | undefined;
}

/** The position of one column's value in the row. */
export interface ColumnSlot {
  readonly index: number;
  readonly property: Property;
  /** The object that has the property. */
  readonly rowObject: RowObject;
  /** Whether the member holds a primitive with no conversion, so that `===` can compare it with the snapshot. */
  readonly isPlain: boolean;
  /** What the class defines for the member. `undefined` for an ordinary field. */
  readonly accessor: Accessor | undefined;
  /**
   * The member's name, if a plain `entity[name]` reaches it. `undefined` for shadow and embedded properties, and for
   * names such as `constructor`.
   */
  readonly directName: string | undefined;
}

/** A navigation that leads to other rows, and the object of this row that has it. */
export interface OutgoingNavigation {
  readonly rowObject: RowObject;
  readonly navigation: NavigationBase;
}

/** One end of a relationship, as a row sees it. */
export interface RelationshipEnd {
  /** Its position in `RowLayout.dependentEnds` or in `RowLayout.principalEnds`. */
  readonly index: number;
  readonly relationship: Relationship;
  readonly rowObject: RowObject;
  /** At the dependent's end, the foreign key. At the principal's end, the key that it refers to. */
  readonly slots: readonly ColumnSlot[];
  readonly principalKey: Key;
  /** The name of the navigation at this end, if it is an ordinary field of the entity itself. */
  readonly directName: string | undefined;
}

export interface DependentEnd extends RelationshipEnd {
  /** The slots that are set to null when the dependent loses its principal. */
  readonly nullableSlots: readonly ColumnSlot[];
  /** Whether another foreign key of the row uses one of the same slots. */
  readonly isOverlapping: boolean;
}

/** A key or a unique index, with the slots of its properties. */
export interface UniqueConstraint<Source = Key | Index> {
  readonly source: Source;
  readonly slots: readonly ColumnSlot[];
}

const NO_KEY: UniqueConstraint<Key> = { source: { name: '', properties: [], isPrimary: true }, slots: [] };

const layouts = new WeakMap<EntityType, RowLayout>();

export function rowLayoutOf(type: EntityType): RowLayout {
  return getOrAdd(layouts, type, newRowLayout);
}

function newRowLayout(type: EntityType): RowLayout {
  return new RowLayout(type);
}

/** The columns of one type's row as numbered slots, so that a row can be an array and nothing is looked up by name. */
export class RowLayout {
  /** The entity, and then its embedded objects. Each object comes after its owner. */
  readonly objects: readonly RowObject[];
  /** The owned objects that are stored in this row. */
  readonly embeddedObjects: readonly RowObject[];
  readonly slots: ColumnSlot[] = [];
  readonly shadowSlots: readonly ColumnSlot[];
  /** The slots that are not shadow properties, by `RowObject.index`. */
  readonly memberSlots: readonly (readonly ColumnSlot[])[];
  /** The slots that a statement may write: all but the computed columns. */
  readonly writableSlots: readonly ColumnSlot[];
  readonly convertedSlots: readonly ColumnSlot[];
  readonly versionSlot: ColumnSlot | undefined;
  /** Whether every slot is plain. */
  readonly isPlain: boolean;
  /** Whether the user's code runs when a property or an embedded object is read or written. */
  readonly hasAccessors: boolean;
  /** The navigations that run the user's code when they are read or written. Most classes have none. */
  readonly navigationAccessors: ReadonlyMap<NavigationBase, Accessor>;
  /** The slots of the primary key and of the alternate keys. */
  readonly keySlots: readonly ColumnSlot[];
  /** The slots of the concurrency tokens. */
  readonly tokenSlots: readonly ColumnSlot[];
  /** For a type with no key, it has no slots. */
  readonly primaryKey: UniqueConstraint<Key>;
  readonly keys: readonly UniqueConstraint<Key>[];
  /** The keys and the unique indexes. */
  readonly uniques: readonly UniqueConstraint[];
  readonly dependentEnds: readonly DependentEnd[];
  readonly hasOverlappingForeignKeys: boolean;
  /** The relationship of each of `dependentEnds`. */
  readonly dependentRelationships: readonly Relationship[];
  readonly principalEnds: readonly RelationshipEnd[];
  readonly skipNavigations: readonly SkipNavigation[];
  /** The navigation from an owned type back to its owner is not among these. */
  readonly outgoingNavigations: readonly OutgoingNavigation[];
  /** If this type is a join entity, the skip navigations that go through it. */
  readonly joinedNavigations: readonly SkipNavigation[];
  readonly #blankRow = newList<undefined>();
  readonly #slots = new Map<Property, ColumnSlot>();
  readonly #principalEnds: ReadonlyMap<Relationship, RelationshipEnd>;

  constructor(readonly type: EntityType) {
    this.objects = objectsOf(type);
    this.embeddedObjects = this.objects.slice(1);
    for (const rowObject of this.objects) this.#addSlots(rowObject);
    this.slots.forEach(() => this.#blankRow.push(undefined));
    this.shadowSlots = this.slots.filter(({ property }) => property.isShadow);
    this.memberSlots = this.objects.map((object) =>
      this.slots.filter(({ rowObject, property }) => rowObject === object && !property.isShadow),
    );
    this.writableSlots = this.slots.filter(({ property }) => property.computedColumnSql === undefined);
    this.convertedSlots = this.slots.filter(({ property }) => property.conversion);
    this.versionSlot = this.slots.find(({ property }) => property.isRowVersion);
    this.isPlain = this.slots.every((slot) => slot.isPlain);
    this.navigationAccessors = navigationAccessorsOf(this.objects);
    this.hasAccessors =
      this.slots.some(({ accessor }) => accessor) ||
      this.embeddedObjects.some(({ owner }) => this.navigationAccessors.has(owner!.navigation));
    this.tokenSlots = this.slots.filter(({ property }) => property.isConcurrencyToken && !property.isKey);

    const types = this.objects.map((rowObject) => rowObject.type);
    this.keys = types.flatMap(keysWithColumns).map((key) => this.#unique(key));
    this.primaryKey = this.keys[0] ?? NO_KEY;
    this.keySlots = [...new Set(this.keys.flatMap(({ slots }) => slots))];
    const uniqueIndexes = types.flatMap(({ indexes }) => indexes.filter(({ isUnique }) => isUnique));
    this.uniques = [...this.keys, ...uniqueIndexes.map((index) => this.#uniqueIndex(index))];

    this.dependentEnds = withOverlaps(this.#ends('dependent'));
    this.hasOverlappingForeignKeys = this.dependentEnds.some(({ isOverlapping }) => isOverlapping);
    this.dependentRelationships = this.dependentEnds.map(({ relationship }) => relationship);
    this.principalEnds = this.#ends('principal');
    this.#principalEnds = new Map(this.principalEnds.map((end) => [end.relationship, end]));
    // Copied, because JavaScript engines loop over a frozen array more slowly.
    this.skipNavigations = [...type.skipNavigations];
    this.outgoingNavigations = this.objects.flatMap(outgoingNavigationsOf);
    this.joinedNavigations = type.relationships.flatMap(skipNavigationsOver);
  }

  /** An array with room for each slot's value. */
  newRow<Value>(): Value[] {
    return this.#blankRow.slice() as Value[];
  }

  slotOf(property: Property): ColumnSlot {
    return this.#slots.get(property)!;
  }

  /** `undefined` if this type cannot be the relationship's principal, even if another type in its table can. */
  principalEndOf(relationship: Relationship): RelationshipEnd | undefined {
    return this.#principalEnds.get(relationship);
  }

  #addSlots(rowObject: RowObject): void {
    for (const property of rowObject.type.properties) {
      const stored = storedPropertyOf(property);
      if (stored === property) {
        this.slots.push({
          index: this.slots.length,
          property,
          rowObject,
          isPlain: isPlain(property),
          accessor: property.isShadow ? undefined : accessorIn(rowObject.type, property.name),
          directName: property.isShadow ? undefined : directNameOf(rowObject, property.name),
        });
      }
      this.#slots.set(property, stored === property ? this.slots.at(-1)! : this.slotOf(stored));
    }
  }

  #unique<Source extends Key | Index>(source: Source): UniqueConstraint<Source> {
    return { source, slots: source.properties.map((property) => this.slotOf(property)) };
  }

  /** An index on an expression gets the slots of all the columns that it may read. */
  #uniqueIndex(source: Index): UniqueConstraint<Index> {
    if (source.properties.length > 0) return this.#unique(source);
    const isRead = ({ property }: ColumnSlot): boolean =>
      source.parts.some((part) => part.property === property || hasWord(part.sql ?? '', property.column));
    return { source, slots: this.slots.filter(isRead) };
  }

  #ends(side: 'dependent' | 'principal'): RelationshipEnd[] {
    const ends = newList<RelationshipEnd>();
    for (const rowObject of this.objects) {
      const { relationships, referencingRelationships } = rowObject.type;
      for (const relationship of side === 'dependent' ? relationships : referencingRelationships) {
        if (isBetweenRows(relationship)) ends.push(this.#end(side, ends.length, rowObject, relationship));
      }
    }
    return ends;
  }

  #end(
    side: 'dependent' | 'principal',
    index: number,
    rowObject: RowObject,
    relationship: Relationship,
  ): RelationshipEnd {
    const key = side === 'dependent' ? relationship.foreignKey : relationship.principalKey;
    const navigation =
      side === 'dependent' ? relationship.dependentToPrincipal : relationship.principalToDependent;
    const isField = navigation && !this.navigationAccessors.has(navigation);
    return {
      index,
      relationship,
      rowObject,
      slots: key.map((property) => this.slotOf(property)),
      principalKey: keyReferredToBy(relationship),
      directName: isField ? directNameOf(rowObject, navigation.field ?? navigation.name) : undefined,
    };
  }
}

function objectsOf(type: EntityType): RowObject[] {
  const objects: RowObject[] = [{ index: 0, type, owner: undefined }];
  for (const rowObject of objects) {
    for (const navigation of rowObject.type.navigations.filter(isToInlineType)) {
      objects.push({ index: objects.length, type: navigation.target, owner: { rowObject, navigation } });
    }
  }
  return objects;
}

function isPlain({ type, isArray, conversion }: Property): boolean {
  return !conversion && !isArray && type !== 'json' && type !== 'datetime' && type !== 'binary';
}

function directNameOf({ owner }: RowObject, name: string): string | undefined {
  return !owner && isOrdinaryName(name) ? name : undefined;
}

/** Every object inherits an accessor called `__proto__`, but `readMember` and `writeMember` never run it. */
function accessorIn(type: EntityType, name: string): Accessor | undefined {
  return type.class && name !== '__proto__' ? accessorOf(type.class.prototype as object, name) : undefined;
}

function navigationAccessorsOf(objects: readonly RowObject[]): Map<NavigationBase, Accessor> {
  const accessors = new Map<NavigationBase, Accessor>();
  for (const { type } of objects) {
    for (const navigation of [...type.navigations, ...type.skipNavigations]) {
      const accessor = accessorIn(type, navigation.field ?? navigation.name);
      if (accessor) accessors.set(navigation, accessor);
    }
  }
  return accessors;
}

function outgoingNavigationsOf(rowObject: RowObject): OutgoingNavigation[] {
  const { navigations, skipNavigations, ownership } = rowObject.type;
  const outward = navigations.filter(
    (each) => each !== ownership?.dependentToPrincipal && !isToInlineType(each),
  );
  return [...outward, ...skipNavigations].map((navigation) => ({ rowObject, navigation }));
}

function keysWithColumns({ keys, sharesOwnerTable }: EntityType): readonly Key[] {
  return sharesOwnerTable ? keys.slice(1) : keys;
}

function keyReferredToBy({ principal, principalKey }: Relationship): Key {
  const properties = principalKey.map(storedPropertyOf);
  const keys = typesInTableOf(tableTypeOf(principal)).flatMap(keysWithColumns);
  return keys.find((key) => sameItems(key.properties.map(storedPropertyOf), properties))!;
}

function withOverlaps(ends: readonly RelationshipEnd[]): DependentEnd[] {
  return ends.map((end) => {
    const isShared = (slot: ColumnSlot): boolean =>
      ends.some((other) => other !== end && other.slots.includes(slot));
    const nullable = end.slots.filter(({ property }) => property.isNullable);
    const unshared = nullable.filter((slot) => !isShared(slot));
    return {
      ...end,
      nullableSlots: unshared.length > 0 ? unshared : nullable,
      isOverlapping: end.slots.some(isShared),
    };
  });
}

function skipNavigationsOver(relationship: Relationship): SkipNavigation[] {
  return withDerivedTypes(relationship.principal)
    .flatMap((type) => declaredBy(type, 'skipNavigations'))
    .filter((navigation) => navigation.relationship === relationship);
}

/** `title`, or `address.city` for a member of an owned object. */
export function pathOfSlot({ rowObject, property }: ColumnSlot): string {
  return [...pathOfObject(rowObject), property.name].join('.');
}

/** The names of the navigations that lead from the entity to one of the objects in its row. */
export function pathOfObject({ owner }: RowObject): string[] {
  return owner ? [...pathOfObject(owner.rowObject), owner.navigation.name] : [];
}

/** Whether `inner` is `outer`, or is embedded in it at any depth. */
export function isWithin(inner: RowObject, outer: RowObject): boolean {
  return inner === outer || (inner.owner !== undefined && isWithin(inner.owner.rowObject, outer));
}

export function propertiesOf(slots: readonly ColumnSlot[]): Property[] {
  return slots.map(({ property }) => property);
}
