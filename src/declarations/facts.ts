import { getOrAdd } from '../common/collections';
import type { DeleteBehavior } from '../common/delete-behavior';
import type { DiagnosticCode } from '../common/diagnostic';
import type { EntityClass } from '../common/entity-class';
import type { PropertyAccessMode } from '../common/property-access-mode';
import type { ScalarType, TypeFamily, ValueConversion } from '../common/scalar-type';
import type { Setting, Settings } from './setting';

/** All that the user declared, as the resolver reads it. */
export interface Declarations {
  /** The classes that were listed or configured. Others are reached from these. */
  readonly entities: readonly EntityClass[];
  /** The classes named in `model.entity()`. */
  readonly configuredClasses: ReadonlySet<EntityClass>;
  /** The classes named in `ownsOne` or `ownsMany`. */
  readonly ownedClasses: ReadonlySet<EntityClass>;
  /** What each source says of this very class, leaving out what it inherits. */
  factsOf(entityClass: EntityClass): TypeFacts[];
  /** The same for the class and every class that it extends, the most distant first. */
  allFactsOf(entityClass: EntityClass): TypeFacts[];
  /** The `design:type` that the compiler emitted for a member, if any. */
  reflectedType(entityClass: EntityClass, member: string): unknown;
}

/** What one source says of one type. */
export interface TypeFacts {
  readonly settings: Settings<TypeSettings>;
  readonly members: Map<string, Settings<MemberSettings>>;
  readonly alternateKeys: Setting<readonly string[]>[];
  readonly indexes: IndexFact[];
  readonly statements: RelationshipStatement[];
  readonly seedRows: unknown[];
  readonly mistakes: Mistake[];
}

export interface TypeSettings {
  name: string;
  table: string;
  schema: string;
  isOwned: boolean;
  isAbstract: boolean;
  primaryKey: readonly string[];
  discriminator: string;
  discriminatorValue: string | number;
}

export interface MemberSettings {
  /** Says that the member is a property. */
  isScalar: true;
  /** Says that the member is a navigation: a callback that gives a class, or a class in an array. */
  target: () => unknown;
  isShadow: true;
  isIgnored: boolean;
  isRequired: boolean;
  isKey: true;
  type: ScalarType;
  typeFamily: TypeFamily;
  column: string;
  columnType: string;
  maxLength: number;
  precision: number;
  scale: number;
  defaultValue: unknown;
  defaultSql: string;
  isGenerated: boolean;
  isConcurrencyToken: boolean;
  conversion: ValueConversion;
  /** On a navigation, its foreign key's properties. On a property, its navigation. */
  foreignKey: readonly string[];
  inverse: string;
  deleteBehavior: DeleteBehavior;
  field: string;
  accessMode: PropertyAccessMode;
  /** Says that the member must be a navigation, without saying to what. */
  isNavigation: true;
  ownership: OwnershipFacts;
}

export interface IndexFact {
  readonly properties: Setting<readonly string[]>;
  readonly settings: Settings<IndexSettings>;
}

export interface IndexSettings {
  isUnique: boolean;
  name: string;
}

export interface MemberName {
  readonly name: string;
  /** `undefined` leaves it open: a shadow property unless the class has the member. */
  readonly isShadow: boolean | undefined;
}

export interface RelationshipSettings {
  foreignKey: readonly MemberName[];
  principalKey: readonly MemberName[];
  isRequired: boolean;
  deleteBehavior: DeleteBehavior;
  constraintName: string;
}

export interface StatementEnd {
  readonly navigation: string | undefined;
  readonly isCollection: boolean;
}

/** One chain of fluent calls that starts with `hasOne` or `hasMany`. */
export interface RelationshipStatement extends StatementEnd {
  readonly call: Setting<undefined>;
  /** `undefined` where the navigation's own declaration names the class. */
  readonly target: EntityClass | undefined;
  /** Set by `withOne` or `withMany`. */
  inverse?: StatementEnd;
  readonly settings: Settings<RelationshipSettings>;
  /** The class that a one-to-one's `hasForeignKey` or `hasPrincipalKey` names. */
  readonly ends: Settings<{ dependent: EntityClass; principal: EntityClass }>;
  readonly joins: JoinFacts[];
}

/** What one `usingEntity` call says. */
export interface JoinFacts {
  readonly entityClass: EntityClass | undefined;
  readonly name: string | undefined;
  /** For a join class, these are the class's own fluent facts. */
  readonly facts: TypeFacts;
  readonly toSource: RelationshipStatement | undefined;
  readonly toTarget: RelationshipStatement | undefined;
}

/** What `ownsOne` or `ownsMany` says of the owned type behind one navigation. */
export interface OwnershipFacts {
  readonly facts: TypeFacts;
  readonly settings: Settings<RelationshipSettings>;
  ownerNavigation?: string;
}

/** A declaration that could not be recorded. It is reported with the other problems when a model is built. */
export interface Mistake {
  readonly code: DiagnosticCode;
  readonly member: string | undefined;
  /** Follows the name of the class and member in the message. */
  readonly problem: string;
}

export function newTypeFacts(): TypeFacts {
  return {
    settings: {},
    members: new Map(),
    alternateKeys: [],
    indexes: [],
    statements: [],
    seedRows: [],
    mistakes: [],
  };
}

export function memberFacts(facts: TypeFacts, member: string): Settings<MemberSettings> {
  return getOrAdd(facts.members, member, () => ({}));
}
