import type { AnyNavigation, EntityType, Navigation, Property, Relationship } from '../../model';
import type { Entry } from '../../tracking';
import type { DbValue } from '../../values/db-value';
import type { DataValue } from './data-values';

/** What a merge will do to one object. */
export interface ObjectPlan {
  readonly kind: 'object';
  readonly type: EntityType;
  /** `undefined` if a new object is to be created. */
  readonly existing: object | undefined;
  /** The entry of `existing`, if it is tracked and has a row of its own. */
  readonly entry: Entry | undefined;
  /** The relationship through which the object's parent holds it. `undefined` for the root. */
  readonly heldBy: Relationship | undefined;
  readonly values: Map<Property, DataValue>;
  readonly navigations: NavigationPlan[];
  /** The references that are null in the data. Those that are null already are not among `navigations`. */
  readonly nullReferences: Navigation[];
  /** Whether it is a dependent whose data has no key, or only a part of it. */
  readonly lacksKey?: boolean;
  /** For a new owned object, the stored one that it equals and replaces. */
  replaces?: object;
}

export function emptyPlanOf(type: EntityType, heldBy: Relationship | undefined): ObjectPlan {
  return {
    kind: 'object',
    type,
    existing: undefined,
    entry: undefined,
    heldBy,
    values: new Map(),
    navigations: [],
    nullReferences: [],
  };
}

/** An object that stays in its navigation as it is. */
export interface KeptObject {
  readonly kind: 'kept';
  readonly found: object;
}

export function kept(found: object): KeptObject {
  return { kind: 'kept', found };
}

export type ItemPlan = ObjectPlan | KeyLookup | KeptObject;

/** The object that holds the one being planned. */
export interface Parent {
  readonly plan: ObjectPlan;
  readonly relationship: Relationship;
}

/** What a navigation will hold. For a reference, no item means null. */
export interface NavigationPlan {
  readonly navigation: AnyNavigation;
  readonly items: readonly ItemPlan[];
  /** The visible join rows to remove, of targets that stay because a hidden join row leads to them too. */
  readonly removedJoins?: readonly object[];
}

/** A primary key in the data that must be looked up before the merge is applied. */
export interface KeyLookup {
  readonly kind: 'key';
  readonly type: EntityType;
  readonly key: readonly DbValue[];
  readonly path: string;
  /** Values that the entity must have, because the data also gives them in a foreign key. */
  mustEqual?: readonly (readonly [Property, DbValue])[];
  found?: object;
}
