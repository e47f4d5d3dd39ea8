import type { AnyNavigation, EntityType, Property, Relationship } from '../../model';
import type { Entry } from '../../tracking';
import type { DbValue } from '../../values/db-value';
import type { DataValue } from './data-values';

/** Paths such as `posts.tags`, with their common beginnings merged. */
export type PathTree = ReadonlyMap<string, PathTree>;

/** The options of one merge, once they are checked. */
export interface MergeRules {
  readonly include: PathTree;
  /** `undefined` if there is no `allow` option, so that every member is allowed. */
  readonly allow: PathTree | undefined;
}

/** What a merge will do to one object. */
export interface ObjectPlan {
  readonly kind: 'object';
  readonly type: EntityType;
  /** `undefined` if a new object is to be created. */
  readonly existing: object | undefined;
  /** The entry of `existing`, if it is tracked and has a row of its own. */
  readonly entry: Entry | undefined;
  readonly values: Map<Property, DataValue>;
  readonly navigations: NavigationPlan[];
}

/** The object that holds the one being planned. */
export interface Parent {
  readonly plan: ObjectPlan;
  readonly relationship: Relationship;
}

/** What a navigation will hold. For a reference, no item means null. */
export interface NavigationPlan {
  readonly navigation: AnyNavigation;
  readonly items: readonly (ObjectPlan | KeyLookup)[];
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
