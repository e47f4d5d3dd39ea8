import type { AllowedValues, ScalarType, TypeFamily } from '../../values/scalar-type';

export type CollectionKind = 'array' | 'set';

/** The TypeScript type of a member, as `relata reflect` read it. */
export type ReflectedType<Class = unknown> = {
  readonly isNullable: boolean;
  /** Set for an array or a `Set` of a class's instances. */
  readonly collection?: CollectionKind | undefined;
} & (
  | { readonly kind: 'scalar'; readonly type: ScalarType | TypeFamily; readonly values?: AllowedValues }
  | { readonly kind: 'class'; readonly class: Class }
  | { readonly kind: 'unreflected class' | 'unsupported'; readonly text: string }
);
