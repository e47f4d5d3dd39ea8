import {
  isKindOf,
  withDerivedTypes,
  type EntityType,
  type Model,
  type Property,
  type Relationship,
} from '../../model';
import { Links, type Link, type LinkEnd } from './links';
import { Pairs } from './pairs';

/** Says which parts of the new model are which parts of the old. Going back uses the same matching, reversed. */
export class Matching {
  constructor(
    readonly before: Model,
    readonly after: Model,
    readonly oldLinks = new Links(before),
    readonly newLinks = new Links(after),
    readonly types = new Pairs<EntityType>(),
    /** The types that tables belong to. A table stays the same one when its hierarchy gets another root. */
    readonly tables = new Pairs<EntityType>(),
    readonly properties = new Pairs<Property>(),
    readonly ends = new Pairs<LinkEnd>(),
  ) {}

  reversed(): Matching {
    const { types, tables, properties, ends } = this;
    return new Matching(
      this.after,
      this.before,
      this.newLinks,
      this.oldLinks,
      types.reversed(),
      tables.reversed(),
      properties.reversed(),
      ends.reversed(),
    );
  }

  newLinkOf(link: Link): Link | undefined {
    return this.ends.newOf(link.ends[0])?.link;
  }

  oldLinkOf(link: Link): Link | undefined {
    return this.ends.oldOf(link.ends[0])?.link;
  }

  /** The old relationship, if it had the same dependent and the same principal. */
  oldRelationshipOf(relationship: Relationship): Relationship | undefined {
    const [dependent] = this.newLinks.of(relationship).ends;
    const oldEnd = this.ends.oldOf(dependent);
    return oldEnd && !oldEnd.reference ? oldEnd.link.relationship : undefined;
  }

  /** The new types that hold what were rows of this old type, or of its subclasses. */
  heirsOf(type: EntityType): EntityType[] {
    if (type.derivedTypes.length > 0) {
      return withDerivedTypes(type).flatMap((each) => this.types.newOf(each) ?? []);
    }
    const heir = this.types.newOf(type);
    return heir ? [heir] : [];
  }

  /** Whether the rows of an old type are all rows of a new type. */
  becomes(before: EntityType, after: EntityType): boolean {
    if (this.types.newOf(before) === after) return true;
    const heirs = this.heirsOf(before);
    return heirs.length > 0 && heirs.every((heir) => isKindOf(heir, after));
  }

  /** The member that the rows of an old type now have, if they all have the same one. It may have moved in the hierarchy. */
  inheritedMember<Member>(
    type: EntityType,
    find: (type: EntityType) => Member | undefined,
  ): Member | undefined {
    const same = this.types.newOf(type);
    const member = same && find(same);
    if (member) return member;
    const members = new Set(
      this.heirsOf(type)
        .filter(({ isAbstract }) => !isAbstract)
        .map(find),
    );
    return members.size === 1 ? [...members][0] : undefined;
  }

  /** Whether a part of a new foreign key has its values already, because it referred to the same part of the same key. */
  keepsValues(relationship: Relationship, position: number): boolean {
    const old = this.oldRelationshipOf(relationship);
    const oldPosition =
      old?.principalKey.indexOf(this.properties.oldOf(relationship.principalKey[position])!) ?? -1;
    return (
      oldPosition >= 0 &&
      this.properties.newOf(old!.foreignKey[oldPosition]) === relationship.foreignKey[position]
    );
  }
}

/** The type that a row belongs to: for an owned reference, at any depth, its owner. */
export function rowOwnerOf(type: EntityType): EntityType {
  return type.ownership?.kind === 'one-to-one' ? rowOwnerOf(type.ownership.principal) : type;
}
