import type { AnyNavigation, EntityType, Model, Property, Relationship } from '../../model';
import { getOrAdd } from '../../util/collections';

/**
 * A relationship or a many-to-many, seen as pairs of rows. One table has a row for each pair: the dependent's, or
 * the join's. Seen this way, moving links from one form to another is a single operation.
 */
export interface Link {
  /** The type whose rows hold the pairs. */
  readonly holder: EntityType;
  /** `undefined` for a many-to-many. */
  readonly relationship: Relationship | undefined;
  /** For a relationship, the dependent and then the principal. */
  readonly ends: readonly [LinkEnd, LinkEnd];
}

export interface LinkEnd {
  readonly link: Link;
  readonly type: EntityType;
  /** The member of `type` that leads to the other end. */
  readonly navigation: AnyNavigation | undefined;
  /** The holder's relationship to this end. `undefined` if this end is the holder itself. */
  readonly reference: Relationship | undefined;
}

export function otherEnd(end: LinkEnd): LinkEnd {
  const [first, second] = end.link.ends;
  return end === first ? second : first;
}

/** The holder's properties that say which row is at this end. */
export function pointerTo({ link, reference }: LinkEnd): readonly Property[] {
  return reference?.foreignKey ?? link.holder.primaryKey;
}

/** The end's own properties that `pointerTo` refers to. */
export function keyOf({ link, reference }: LinkEnd): readonly Property[] {
  return reference?.principalKey ?? link.holder.primaryKey;
}

/** The links of one model. A many-to-many is one, and so is each relationship of its join entity. */
export class Links {
  readonly #byRelationship = new Map<Relationship, Link>();
  readonly #byJoin = new Map<EntityType, Link>();

  constructor(model: Model) {
    for (const relationship of model.relationships) {
      const { dependent, principal, dependentToPrincipal, principalToDependent } = relationship;
      const link = newLink(dependent, relationship, [
        [dependent, dependentToPrincipal, undefined],
        [principal, principalToDependent, relationship],
      ]);
      this.#byRelationship.set(relationship, link);
    }
    for (const type of model.entityTypes) {
      for (const navigation of type.skipNavigations) {
        const { joinEntityType, declaringType, target, inverse, relationship, targetRelationship } =
          navigation;
        getOrAdd(this.#byJoin, joinEntityType, () =>
          newLink(joinEntityType, undefined, [
            [declaringType, navigation, relationship],
            [target, inverse, targetRelationship],
          ]),
        );
      }
    }
  }

  /** The many-to-manys come first. */
  get all(): Link[] {
    return [...this.#byJoin.values(), ...this.#byRelationship.values()];
  }

  of(relationship: Relationship): Link {
    return this.#byRelationship.get(relationship)!;
  }

  /** The many-to-many that a type is the join of. */
  through(join: EntityType): Link | undefined {
    return this.#byJoin.get(join);
  }

  endOf(navigation: AnyNavigation): LinkEnd {
    const link =
      navigation.kind === 'skip-navigation'
        ? this.through(navigation.joinEntityType)!
        : this.of(navigation.relationship);
    return link.ends.find((end) => end.navigation === navigation)!;
  }
}

type EndFacts = [LinkEnd['type'], LinkEnd['navigation'], LinkEnd['reference']];

function newLink(
  holder: EntityType,
  relationship: Relationship | undefined,
  facts: [EndFacts, EndFacts],
): Link {
  const ends: LinkEnd[] = [];
  const link: Link = { holder, relationship, ends: ends as [LinkEnd, LinkEnd] };
  for (const [type, navigation, reference] of facts) ends.push({ link, type, navigation, reference });
  return link;
}
