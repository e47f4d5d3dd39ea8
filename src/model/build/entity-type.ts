import { NONE } from '../../util/collections';
import type { EntityClass } from '../../util/entity-class';
import { readMember } from '../../util/members';
import { didYouMean } from '../../util/nearest-name';
import { namesOf, shown, type Named } from '../../util/text';
import { frozenAnnotations, type Annotations } from '../annotations';
import { diagnostic, ModelError } from '../diagnostic';
import type {
  CheckConstraint,
  EntityType,
  Index,
  Key,
  Member,
  Navigation,
  Property,
  Relationship,
  SkipNavigation,
} from '../model';
import type { TypeData } from './model-data';

/**
 * Properties, navigations and relationships refer back to their type. So the type is created first, its lists
 * are filled in afterwards, and then it is frozen.
 */
export class FrozenEntityType implements EntityType {
  readonly kind = 'entity-type';
  readonly name: string;
  readonly class: EntityClass | undefined;
  readonly table: string;
  readonly schema: string | undefined;
  readonly comment: string | undefined;
  readonly annotations: Annotations;
  readonly isView: boolean;
  readonly isKeyless: boolean;
  readonly isAbstract: boolean;
  readonly isJoinEntity: boolean;
  isOwned = false;
  readonly sharesOwnerTable: boolean;
  readonly discriminatorValue: string | number | undefined;
  readonly rootType: EntityType;

  derivedTypes: readonly EntityType[] = NONE;
  discriminator: Property | undefined;
  ownership: Relationship | undefined;
  properties: readonly Property[] = NONE;
  primaryKey: readonly Property[] = NONE;
  keys: readonly Key[] = NONE;
  indexes: readonly Index[] = NONE;
  checkConstraints: readonly CheckConstraint[] = NONE;
  navigations: readonly Navigation[] = NONE;
  skipNavigations: readonly SkipNavigation[] = NONE;
  members: readonly Member[] = NONE;
  relationships: readonly Relationship[] = NONE;
  referencingRelationships: readonly Relationship[] = NONE;
  seedRows: readonly Readonly<Record<string, unknown>>[] = NONE;

  /** Made at the first look-up, because a program may never use most of its types. Freezing does not affect it. */
  #membersByName: ReadonlyMap<string, Member> | undefined;

  constructor(
    data: TypeData,
    readonly baseType: EntityType | undefined,
  ) {
    this.name = data.name;
    this.class = data.class;
    this.table = data.table;
    this.schema = data.schema;
    this.comment = data.comment;
    this.annotations = frozenAnnotations(data.annotations);
    this.isView = data.isView ?? false;
    this.isKeyless = baseType?.isKeyless ?? data.keys.length === 0;
    this.isAbstract = data.isAbstract ?? false;
    this.isJoinEntity = data.isJoinEntity ?? false;
    this.sharesOwnerTable = data.sharesOwnerTable ?? false;
    this.discriminatorValue = data.discriminatorValue;
    this.rootType = baseType?.rootType ?? this;
  }

  property(name: string): Property {
    return this.findProperty(name) ?? this.#refuse('property', name, this.properties);
  }

  navigation(name: string): Navigation {
    return this.findNavigation(name) ?? this.#refuse('navigation', name, this.navigations);
  }

  skipNavigation(name: string): SkipNavigation {
    return this.findSkipNavigation(name) ?? this.#refuse('skip navigation', name, this.skipNavigations);
  }

  findProperty(name: string): Property | undefined {
    const member = this.findMember(name);
    return member?.kind === 'property' ? member : undefined;
  }

  findNavigation(name: string): Navigation | undefined {
    const member = this.findMember(name);
    return member?.kind === 'navigation' ? member : undefined;
  }

  findSkipNavigation(name: string): SkipNavigation | undefined {
    const member = this.findMember(name);
    return member?.kind === 'skip-navigation' ? member : undefined;
  }

  findMember(name: string): Member | undefined {
    this.#membersByName ??= new Map(this.members.map((member) => [member.name, member]));
    return this.#membersByName.get(name);
  }

  keyOf(entity: object): unknown[] {
    // A row that read() gives has the shadow properties that were selected.
    return this.primaryKey.map((property) =>
      Object.hasOwn(entity, property.name) ? readMember(entity, property.name) : property.getValue(entity),
    );
  }

  #refuse(kind: string, name: string, candidates: readonly Named[]): never {
    const advice = this.#otherLookUp(name) ?? didYouMean(String(name), namesOf(candidates));
    const message = `${this.name} has no ${kind} called ${shown(name)}.${advice}`;
    throw new ModelError([diagnostic('unknown-member', this.name, String(name), message)]);
  }

  #otherLookUp(name: string): string | undefined {
    if (this.findProperty(name)) return ` It is a property: call property('${name}').`;
    if (this.findNavigation(name)) return ` It is a navigation: call navigation('${name}').`;
    if (this.findSkipNavigation(name)) {
      return ` It belongs to a many-to-many: call skipNavigation('${name}').`;
    }
    return undefined;
  }
}
