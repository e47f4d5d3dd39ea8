import { getOrAdd, sameItems } from '../common/collections';
import { declaredBy } from './declared';
import {
  isBetweenRows,
  isToInlineType,
  storedPropertyOf,
  tableTypeOf,
  typesInTableOf,
  withDerivedTypes,
} from './hierarchy';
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

/** An object whose values are in the row: the entity itself, or an owned object that shares its table. */
export interface RowObject {
  readonly index: number;
  readonly type: EntityType;
  /** How the part is reached. The entity itself has none. */
  readonly owner: { readonly part: RowObject; readonly navigation: Navigation } | undefined;
}

/** The place of one value in the row. */
export interface ColumnSlot {
  readonly index: number;
  readonly property: Property;
  readonly part: RowObject;
  /** Whether a value is its own cell, so that `===` with the snapshot shows it to be unchanged. */
  readonly isPlain: boolean;
}

/** A navigation that leads out of the row, with the part that has it. */
export interface OutgoingNavigation {
  readonly part: RowObject;
  readonly navigation: NavigationBase;
}

/** A row's end of a relationship. `slots` hold its foreign key, or the key that is referred to. */
export interface RelationshipEnd {
  readonly relationship: Relationship;
  readonly part: RowObject;
  readonly slots: readonly ColumnSlot[];
  readonly principalKey: Key;
}

export interface DependentEnd extends RelationshipEnd {
  /** The slots that severing sets to null. */
  readonly nullableSlots: readonly ColumnSlot[];
  /** Whether another foreign key of the row uses one of the slots. */
  readonly isOverlapping: boolean;
}

export interface UniqueConstraint<Source = Key | Index> {
  readonly source: Source;
  readonly slots: readonly ColumnSlot[];
}

const layouts = new WeakMap<EntityType, RowLayout>();

export function rowLayoutOf(type: EntityType): RowLayout {
  return getOrAdd(layouts, type, () => new RowLayout(type));
}

/** One type's row, flattened into numbered slots so that tracking needs no look-up by name. */
export class RowLayout {
  /** Each comes after its owner. */
  readonly parts: readonly RowObject[];
  readonly embeddedObjects: readonly RowObject[];
  readonly slots: ColumnSlot[] = [];
  readonly shadowSlots: readonly ColumnSlot[];
  readonly keySlots: readonly ColumnSlot[];
  readonly tokenSlots: readonly ColumnSlot[];
  readonly primaryKey: UniqueConstraint<Key>;
  readonly keys: readonly UniqueConstraint<Key>[];
  /** The keys and the unique indexes. */
  readonly uniques: readonly UniqueConstraint[];
  readonly dependentEnds: readonly DependentEnd[];
  /** The relationship of each of `dependentEnds`. */
  readonly dependentRelationships: readonly Relationship[];
  readonly principalEnds: readonly RelationshipEnd[];
  readonly skipNavigations: readonly SkipNavigation[];
  /** The way back from an owned type to its owner is not among these. */
  readonly outgoingNavigations: readonly OutgoingNavigation[];
  /** The skip navigations, of other types, that this type's rows are the join rows of. */
  readonly joinedNavigations: readonly SkipNavigation[];
  readonly #slots = new Map<Property, ColumnSlot>();
  readonly #principalEnds: ReadonlyMap<Relationship, RelationshipEnd>;

  constructor(readonly type: EntityType) {
    this.parts = partsOf(type);
    this.embeddedObjects = this.parts.slice(1);
    for (const part of this.parts) this.#addSlots(part);
    this.shadowSlots = this.slots.filter(({ property }) => property.isShadow);
    this.tokenSlots = this.slots.filter(({ property }) => property.isConcurrencyToken && !property.isKey);

    const types = this.parts.map((part) => part.type);
    this.keys = types.flatMap(keysWithColumns).map((key) => this.#unique(key));
    this.primaryKey = this.keys[0]!;
    this.keySlots = [...new Set(this.keys.flatMap(({ slots }) => slots))];
    const uniqueIndexes = types.flatMap(({ indexes }) => indexes.filter(({ isUnique }) => isUnique));
    this.uniques = [...this.keys, ...uniqueIndexes.map((index) => this.#unique(index))];

    this.dependentEnds = withOverlaps(this.#ends('relationships', 'foreignKey'));
    this.dependentRelationships = this.dependentEnds.map(({ relationship }) => relationship);
    this.principalEnds = this.#ends('referencingRelationships', 'principalKey');
    this.#principalEnds = new Map(this.principalEnds.map((end) => [end.relationship, end]));
    // A copy, since engines walk a frozen array more slowly.
    this.skipNavigations = [...type.skipNavigations];
    this.outgoingNavigations = this.parts.flatMap(outgoingNavigationsOf);
    this.joinedNavigations = type.relationships.flatMap(skipNavigationsOver);
  }

  slotOf(property: Property): ColumnSlot {
    return this.#slots.get(property)!;
  }

  /** `undefined` if this type is not the relationship's principal, though its base or sibling may be. */
  principalEndOf(relationship: Relationship): RelationshipEnd | undefined {
    return this.#principalEnds.get(relationship);
  }

  #addSlots(part: RowObject): void {
    for (const property of part.type.properties) {
      const stored = storedPropertyOf(property);
      if (stored === property) {
        this.slots.push({ index: this.slots.length, property, part, isPlain: isPlain(property) });
      }
      this.#slots.set(property, stored === property ? this.slots.at(-1)! : this.slotOf(stored));
    }
  }

  #unique<Source extends Key | Index>(source: Source): UniqueConstraint<Source> {
    return { source, slots: source.properties.map((property) => this.slotOf(property)) };
  }

  #ends(
    list: 'relationships' | 'referencingRelationships',
    key: 'foreignKey' | 'principalKey',
  ): RelationshipEnd[] {
    return this.parts.flatMap((part) =>
      part.type[list].filter(isBetweenRows).map((relationship) => ({
        relationship,
        part,
        slots: relationship[key].map((property) => this.slotOf(property)),
        principalKey: keyReferredToBy(relationship),
      })),
    );
  }
}

function partsOf(type: EntityType): RowObject[] {
  const parts: RowObject[] = [{ index: 0, type, owner: undefined }];
  for (const part of parts) {
    for (const navigation of part.type.navigations.filter(isToInlineType)) {
      parts.push({ index: parts.length, type: navigation.target, owner: { part, navigation } });
    }
  }
  return parts;
}

function isPlain({ type, conversion }: Property): boolean {
  return !conversion && type !== 'json' && type !== 'datetime' && type !== 'binary';
}

function outgoingNavigationsOf(part: RowObject): OutgoingNavigation[] {
  const { navigations, skipNavigations, ownership } = part.type;
  const outward = navigations.filter(
    (each) => each !== ownership?.dependentToPrincipal && !isToInlineType(each),
  );
  return [...outward, ...skipNavigations].map((navigation) => ({ part, navigation }));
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
export function pathOfSlot({ part, property }: ColumnSlot): string {
  return [...pathOfObject(part), property.name].join('.');
}

/** The navigations that lead from the entity to one of its row's objects. */
export function pathOfObject({ owner }: RowObject): string[] {
  return owner ? [...pathOfObject(owner.part), owner.navigation.name] : [];
}
