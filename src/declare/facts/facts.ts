import type { Deferral, DeleteBehavior, DiagnosticCode, IndexPartData, UpdateBehavior } from '../../model';
import { getOrAdd } from '../../util/collections';
import type { EntityClass } from '../../util/entity-class';
import type { AllowedValues, ScalarType, TypeFamily, ValueConversion } from '../../values/scalar-type';
import type { PropertyAccessMode } from './property-access-mode';
import type { ReflectedType } from './reflected-type';
import type { Setting, Settings } from './setting';

/** Everything that the user declared. This is the resolver's input. */
export interface Declarations {
  /**
   * The classes that were listed or configured. The resolver finds further classes by following navigations.
   */
  readonly entities: readonly EntityClass[];
  /** The classes named in `builder.entity()`. */
  readonly configuredClasses: ReadonlySet<EntityClass>;
  /** The classes named in `ownsOne` or `ownsMany`. */
  readonly ownedClasses: ReadonlySet<EntityClass>;
  /**
   * The facts about this class itself, one set for each source. Facts about its base classes are not
   * included.
   */
  factsOf(entityClass: EntityClass): TypeFacts[];
  /** The facts about the class and every class that it extends, starting with the topmost base class. */
  allFactsOf(entityClass: EntityClass): TypeFacts[];
  /** The `design:type` that the compiler emitted for a member, if any. */
  designType(entityClass: EntityClass, member: string): unknown;
}

/** The facts that one source (reflected types, decorators, class-validator rules or fluent calls) gives about one type. */
export interface TypeFacts {
  readonly settings: Settings<TypeSettings>;
  readonly members: Map<string, Settings<MemberSettings>>;
  readonly alternateKeys: Setting<readonly string[]>[];
  readonly keyNames: KeyNameFact[];
  readonly indexes: IndexFact[];
  readonly checkConstraints: CheckConstraintFact[];
  readonly statements: RelationshipStatement[];
  readonly seedRows: unknown[];
  readonly mistakes: Mistake[];
}

/** Each annotation is a setting of its own, so that sources override each other name by name. */
export interface AnnotationSettings {
  [name: `annotation:${string}`]: unknown;
}

export interface TypeSettings extends AnnotationSettings {
  name: string;
  table: string;
  schema: string;
  comment: string;
  isOwned: boolean;
  isAbstract: boolean;
  /** Whether `table` names a view. */
  isView: boolean;
  isKeyless: boolean;
  primaryKey: readonly string[];
  discriminator: string;
  discriminatorValue: string | number;
}

export interface MemberSettings extends AnnotationSettings {
  /** Says that the member is a property. */
  isScalar: true;
  /** Makes the member a navigation. The callback returns the target class, or `[Class]` for a collection. */
  target: () => unknown;
  isShadow: true;
  isIgnored: boolean;
  isRequired: boolean;
  isKey: true;
  type: ScalarType;
  isArray: boolean;
  typeFamily: TypeFamily;
  reflectedType: ReflectedType;
  column: string;
  columnType: string;
  maxLength: number;
  precision: number;
  scale: number;
  defaultValue: unknown;
  defaultSql: string;
  isGenerated: boolean;
  isGeneratedOnUpdate: boolean;
  computedColumnSql: string;
  isConcurrencyToken: boolean;
  isRowVersion: boolean;
  isUnique: boolean;
  values: AllowedValues;
  enumType: string;
  collation: string;
  comment: string;
  conversion: ValueConversion;
  /** On a navigation: the names of its foreign key properties. On a property: the name of its navigation. */
  foreignKey: readonly string[];
  inverse: string;
  deleteBehavior: DeleteBehavior;
  updateBehavior: UpdateBehavior;
  deferral: Deferral;
  field: string;
  accessMode: PropertyAccessMode;
  /** Set by a call that requires the member to be a navigation, but does not name the target class. */
  isNavigation: true;
  ownership: OwnershipFacts;
}

export interface IndexFact {
  readonly parts: Setting<readonly IndexPartData[]>;
  readonly settings: Settings<IndexSettings>;
}

export interface IndexSettings {
  isUnique: boolean;
  name: string;
  filter: string;
  method: string;
}

export interface KeyNameFact {
  readonly name: string;
  /** The properties of an alternate key, or none for the primary key. */
  readonly properties: readonly string[];
}

export interface CheckConstraintFact {
  readonly name: string;
  readonly sql: string;
}

export interface MemberName {
  readonly name: string;
  /**
   * `undefined` means that it was not stated: the name is a shadow property unless the class has that member.
   */
  readonly isShadow: boolean | undefined;
}

export interface RelationshipSettings {
  foreignKey: readonly MemberName[];
  principalKey: readonly MemberName[];
  isRequired: boolean;
  deleteBehavior: DeleteBehavior;
  updateBehavior: UpdateBehavior;
  deferral: Deferral;
  constraintName: string;
}

export interface StatementEnd {
  readonly navigation: string | undefined;
  readonly isCollection: boolean;
}

/** One chain of fluent calls that starts with `hasOne` or `hasMany`. */
export interface RelationshipStatement extends StatementEnd {
  readonly call: Setting<undefined>;
  /** The class passed to `hasOne` or `hasMany`. It is `undefined` if only a navigation's name was passed. */
  readonly target: EntityClass | undefined;
  /** Set by `withOne` or `withMany`. */
  inverse?: StatementEnd;
  readonly settings: Settings<RelationshipSettings>;
  /** The class that a one-to-one's `hasForeignKey` or `hasPrincipalKey` names. */
  readonly ends: Settings<{ dependent: EntityClass; principal: EntityClass }>;
  readonly joins: JoinFacts[];
}

/** The facts from one `usingEntity` call. */
export interface JoinFacts {
  readonly entityClass: EntityClass | undefined;
  readonly name: string | undefined;
  /** For a join class, these are the class's own fluent facts. */
  readonly facts: TypeFacts;
  readonly toSource: RelationshipStatement | undefined;
  readonly toTarget: RelationshipStatement | undefined;
}

/** The facts that `ownsOne` or `ownsMany` gives about the owned type of one navigation. */
export interface OwnershipFacts {
  readonly facts: TypeFacts;
  readonly settings: Settings<RelationshipSettings>;
  ownerNavigation?: string;
}

/** A declaration that could not be recorded. It is reported with the other problems when a model is built. */
export interface Mistake {
  readonly code: DiagnosticCode;
  readonly member: string | undefined;
  /** The text of the message. The names of the class and member are put in front of it. */
  readonly problem: string;
  /** Set if the declaration was meant to be the primary key. A missing key is then not reported as well. */
  readonly isAboutPrimaryKey?: boolean;
}

export function newTypeFacts(): TypeFacts {
  return {
    settings: {},
    members: new Map(),
    alternateKeys: [],
    keyNames: [],
    indexes: [],
    checkConstraints: [],
    statements: [],
    seedRows: [],
    mistakes: [],
  };
}

export function memberFacts(facts: TypeFacts, member: string): Settings<MemberSettings> {
  return getOrAdd(facts.members, member, newSettings);
}

function newSettings(): Settings<MemberSettings> {
  return {};
}
