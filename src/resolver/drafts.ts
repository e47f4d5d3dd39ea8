import type { DeleteBehavior } from '../common/delete-behavior';
import type { EntityClass } from '../common/entity-class';
import type { ScalarType, TypeFamily, ValueGeneration } from '../common/scalar-type';
import type {
  MemberSettings,
  RelationshipSettings,
  RelationshipStatement,
  TypeFacts,
  TypeSettings,
} from '../declarations/facts';
import type { Setting, Settings } from '../declarations/setting';

// The model while it is being resolved. Each pass fills in some fields; the comments say which.

export interface TypeDraft {
  name: string;
  /** `undefined` for a join entity with no class. */
  readonly class: EntityClass | undefined;
  /** The facts of the class and of the bases that lend it their members, the most distant first. */
  facts: readonly TypeFacts[];
  /** Each member's settings, merged from `facts`. */
  declared: Map<string, Settings<MemberSettings>>;
  readonly settings: Settings<TypeSettings>;
  base: TypeDraft | undefined;
  root: TypeDraft;
  readonly derived: TypeDraft[];
  /** For an owned type, its owner's navigation to it. */
  ownedThrough: NavigationDraft | undefined;
  isJoin: boolean;
  /** A problem kept part of the type from being resolved. Checks that would only echo it are skipped. */
  isIncomplete: boolean;

  // These leave out what the type inherits.
  readonly members: Map<string, MemberDraft>;
  readonly membersByLowerName: Map<string, MemberDraft>;
  readonly properties: PropertyDraft[];
  readonly navigations: NavigationDraft[];
  readonly relationships: RelationshipDraft[];
  readonly alternateKeys: KeyDraft[];
  readonly indexes: IndexDraft[];
  readonly seedRows: Map<string, unknown>[];

  // Only a root has these two.
  primaryKey: KeyDraft | undefined;
  discriminator: PropertyDraft | undefined;

  discriminatorValue: string | number | undefined;
  table: string;
  schema: string | undefined;
}

export type MemberDraft = PropertyDraft | NavigationDraft | UnmappedMember;

export interface UnmappedMember {
  /** A `broken` member's problem has been reported, so whatever names it fails in silence. */
  readonly kind: 'ignored' | 'broken';
  readonly name: string;
}

export interface PropertyDraft {
  readonly kind: 'property';
  readonly name: string;
  readonly declaringType: TypeDraft;
  readonly settings: Settings<MemberSettings>;
  readonly isShadow: boolean;
  type: ScalarType;
  /** Set while all that is known is "a number" or "a string". `type` is then a first guess. */
  family: TypeFamily | undefined;
  isKey: boolean;
  /** For part of a foreign key, the principal's property. */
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
  readonly settings: Settings<MemberSettings>;
  readonly isCollection: boolean;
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
  name: string;
}

export interface IndexDraft {
  readonly properties: readonly PropertyDraft[];
  readonly declaredName: string | undefined;
  isUnique: boolean;
  name: string;
}

export interface PairEnd {
  readonly type: TypeDraft;
  /** The navigation that this end's type declares, to the other end. */
  readonly navigation: NavigationDraft | undefined;
  /** Whether one of this end has many of the other. `undefined` opposite a lone reference. */
  readonly hasMany: boolean | undefined;
}

/** Two ends that belong together, before it is known which depends on which. */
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
  /** `hasForeignKey(Class)` picked the dependent and named no properties. */
  prefersPrimaryKey: boolean;
  /** Whether a many-to-many goes through it. */
  isJoin: boolean;
  /** For a join's relationship, the skip navigation that points at the principal. */
  skipToPrincipal: NavigationDraft | undefined;
  foreignKey: readonly PropertyDraft[];
  principalKey: readonly PropertyDraft[];
  isRequired: boolean;
  deleteBehavior: DeleteBehavior;
  constraintName: string;
}
