import type {
  CheckConstraintFact,
  MemberSettings,
  RelationshipSettings,
  RelationshipStatement,
  Setting,
  Settings,
  TypeFacts,
  TypeSettings,
} from '../declare';
import type { DeleteBehavior, IndexPartData } from '../model';
import type { EntityClass } from '../util/entity-class';
import type { ScalarType, TypeFamily, ValueGeneration } from '../values/scalar-type';
import type { MemberTable } from './member-table';

/** A member's settings may belong to its class's decorators, which other models read too. Use `changeSetting`. */
export type DeclaredSettings = Readonly<Settings<MemberSettings>>;

// Drafts are the mutable form of the model while it is being resolved. Each pass fills in some of their
// fields.

export interface TypeDraft {
  name: string;
  /** `undefined` for a join entity with no class. */
  readonly class: EntityClass | undefined;
  /**
   * The facts about the class and about its base classes that are not in the model, starting with the topmost
   * base class.
   */
  facts: readonly TypeFacts[];
  /** Each member's settings, merged from `facts`. To change them, call `editDeclared`. */
  declared: ReadonlyMap<string, DeclaredSettings>;
  readonly settings: Settings<TypeSettings>;
  base: TypeDraft | undefined;
  root: TypeDraft;
  readonly derived: TypeDraft[];
  /** For an owned type, its owner's navigation to it. */
  ownedThrough: NavigationDraft | undefined;
  isJoin: boolean;
  /**
   * Set when a reported problem kept part of the type from being resolved. Later checks skip errors that
   * would only repeat that problem.
   */
  isIncomplete: boolean;

  // These lists do not include inherited members.
  readonly members: MemberTable<MemberDraft>;
  readonly properties: PropertyDraft[];
  readonly navigations: NavigationDraft[];
  relationships: RelationshipDraft[];
  readonly alternateKeys: KeyDraft[];
  readonly indexes: IndexDraft[];
  readonly checkConstraints: CheckConstraintFact[];
  readonly seedRows: Map<string, unknown>[];

  // Only the root of a hierarchy has these two.
  primaryKey: KeyDraft | undefined;
  discriminator: PropertyDraft | undefined;

  discriminatorValue: string | number | undefined;
  table: string;
  schema: string | undefined;
}

export type MemberDraft = PropertyDraft | NavigationDraft | UnmappedMember;

export interface UnmappedMember {
  /**
   * `broken` means that a problem with the member has been reported. A declaration that names it fails
   * without a second error.
   */
  readonly kind: 'ignored' | 'broken';
  readonly name: string;
}

export interface PropertyDraft {
  readonly kind: 'property';
  readonly name: string;
  readonly declaringType: TypeDraft;
  /** Its position in `declaringType.properties`. */
  readonly position: number;
  settings: DeclaredSettings;
  readonly isShadow: boolean;
  type: ScalarType;
  /**
   * Set while it is only known that the value is a number or a string. `type` is then a first guess, which a
   * later pass may change.
   */
  family: TypeFamily | undefined;
  isKey: boolean;
  /** If the property is part of a foreign key, the principal key property that it refers to. */
  references: PropertyDraft | undefined;
  /** Why the property is non-null, or `undefined` if it is nullable. */
  required: Setting<unknown> | undefined;
  generation: ValueGeneration | undefined;
  column: string;
}

export interface NavigationDraft {
  readonly kind: 'navigation';
  readonly name: string;
  readonly declaringType: TypeDraft;
  settings: DeclaredSettings;
  readonly isCollection: boolean;
  readonly isSet: boolean;
  target: TypeDraft;
  /** `failed` once a problem with its pairing has been reported. */
  pair: Pair | 'failed' | undefined;
  /** For a skip navigation, the relationship from the join entity to the declaring type. */
  relationship: RelationshipDraft | undefined;
  /** Only a skip navigation has this. */
  skip: { readonly inverse: NavigationDraft | undefined; readonly toTarget: RelationshipDraft } | undefined;
}

export interface KeyDraft {
  readonly properties: readonly PropertyDraft[];
  declaredName: string | undefined;
  name: string;
}

export interface IndexDraft {
  /** Empty if a part is an expression. */
  readonly properties: readonly PropertyDraft[];
  /** Absent if `properties` says all. */
  readonly parts?: readonly IndexPartData[];
  readonly method?: string;
  readonly declaredName: string | undefined;
  readonly filter: string | undefined;
  isUnique: boolean;
  name: string;
}

export interface PairEnd {
  readonly type: TypeDraft;
  /** The navigation that this end's type declares, to the other end. */
  readonly navigation: NavigationDraft | undefined;
  /**
   * Whether one entity at this end has many at the other end. It is `undefined` when the other end has a
   * reference with no inverse.
   */
  readonly hasMany: boolean | undefined;
}

/**
 * The two ends of a relationship, before it is known which is the dependent. `near` is the end at which the
 * pair was found.
 */
export interface Pair {
  readonly near: PairEnd;
  readonly far: PairEnd;
  readonly decision: Setting<unknown>;
  /** The fluent statements about the pair, each with the end that it starts from. */
  readonly statements: { readonly statement: RelationshipStatement; readonly start: PairEnd }[];
}

/** Who decided each part of a relationship, and why. */
export interface Decisions {
  readonly pairing: Setting<unknown>;
  readonly dependent: Setting<unknown>;
  foreignKey: Setting<unknown>;
  principalKey: Setting<unknown>;
  isRequired: Setting<unknown>;
  deleteBehavior: Setting<unknown>;
  constraintName: Setting<unknown>;
}

export interface RelationshipDraft {
  readonly principal: TypeDraft;
  readonly dependent: TypeDraft;
  readonly dependentToPrincipal: NavigationDraft | undefined;
  readonly principalToDependent: NavigationDraft | undefined;
  readonly isUnique: boolean;
  readonly settings: Settings<RelationshipSettings>;
  readonly statements: readonly RelationshipStatement[];
  readonly decisions: Decisions;
  isOwnership: boolean;
  /**
   * Set when `hasForeignKey(Class)` chose the dependent. If no property is named or matches, the primary key
   * becomes the foreign key.
   */
  prefersPrimaryKey: boolean;
  /** Whether this is one of the two relationships from a join entity to the ends of a many-to-many. */
  isJoin: boolean;
  /** For a join's relationship, the skip navigation that points at the principal. */
  skipToPrincipal: NavigationDraft | undefined;
  foreignKey: readonly PropertyDraft[];
  principalKey: readonly PropertyDraft[];
  isRequired: boolean;
  deleteBehavior: DeleteBehavior;
  constraintName: string;
}
