import type { Annotations, Deferral, DeleteBehavior, UpdateBehavior } from '../../model';
import type { EntityClass } from '../../util/entity-class';
import { isPlainObject } from '../../util/type-guards';
import { recordAnnotations } from '../facts/annotations';
import { byDecorator } from '../facts/setting';
import {
  memberDecorator,
  requireBrackets,
  type DecoratedMember,
  type MemberDecorator,
} from './member-decorator';

/**
 * The same type as `T`, written so that `emitDecoratorMetadata` does not mention the class. Without it, a
 * reference to a class that is defined later, or imported in a cycle, throws when the file loads.
 *
 * @example
 * ```ts
 * @Navigation(() => Blog) blog!: Ref<Blog>;
 * ```
 */
export type Ref<T> = T;

/** A member decorator that the compiler accepts only on a member that can hold a `Value`. */
export interface NavigationDecorator<Value> {
  <Owner extends object, Name extends string | symbol>(
    prototype: Owner,
    member: Name & (Name extends keyof Owner ? CanHold<Owner[Name], Value> : unknown),
    descriptor?: PropertyDescriptor,
  ): void;
  <Member>(
    value: unknown,
    context: { readonly kind: string; readonly access: { get?(owner: never): Member } } & CanHold<
      Member,
      Value
    >,
  ): void;
}

/**
 * `unknown` if a member of this type can hold the value. Otherwise an error sentence, which the compiler
 * prints.
 */
export type CanHold<Member, Value> = unknown extends Member
  ? unknown
  : [Extract<Value, Member> | Extract<Member, Value>] extends [never]
    ? { error: "The callback of @Navigation does not agree with this member's type" }
    : unknown;

/** The options of the `@Navigation()` decorator. */
export interface NavigationOptions {
  /** Your own JSON data, for tools that read the model. */
  readonly annotations?: Annotations;
}

/**
 * Maps a member that holds another entity (`() => Blog`), or an array or `Set` of them (`() => [Post]`).
 * The callback is called only inside `buildModel`, so classes may refer to each other in any order.
 *
 * @example
 * ```ts
 * @Navigation(() => Blog) blog!: Ref<Blog>;
 * @Navigation(() => [Post]) posts: Post[] = [];
 * ```
 */
export function Navigation<T extends object>(
  target: () => readonly EntityClass<T>[],
  options?: NavigationOptions,
): NavigationDecorator<T[] | Set<T> | readonly T[] | ReadonlySet<T>>;
/** Maps a reference, or a collection if the compiler reflects the member as an array or `Set`. */
export function Navigation<T extends object>(
  target: () => EntityClass<T>,
  options?: NavigationOptions,
): NavigationDecorator<T | T[] | Set<T> | readonly T[] | ReadonlySet<T>>;
/** Maps a navigation whose callback may return either a class or `[Class]`. */
export function Navigation(
  target: () => EntityClass | readonly EntityClass[],
  options?: NavigationOptions,
): MemberDecorator;
export function Navigation(
  target: () => unknown,
  options?: NavigationOptions,
): MemberDecorator | NavigationDecorator<unknown> {
  return memberDecorator('@Navigation()', recordNavigation, { target, options });
}

function recordNavigation(
  member: DecoratedMember,
  { target, options }: { target: () => unknown; options: NavigationOptions | undefined },
): void {
  member.set('target', target);
  if (!isPlainObject(options)) return;
  recordAnnotations(
    member,
    member.settings,
    byDecorator(options.annotations, '@Navigation({ annotations })'),
  );
}

/**
 * On a navigation, names its foreign key properties. A name that is not a member of the class creates a
 * shadow property. On a foreign key property, names the navigation that it belongs to.
 *
 * @example
 * ```ts
 * @ForeignKey('writtenBy') @Navigation(() => User) author!: Ref<User>;
 * ```
 */
export function ForeignKey(...names: string[]): MemberDecorator {
  return memberDecorator('@ForeignKey()', (member, value) => member.set('foreignKey', value), names);
}

/**
 * Names the navigation at the other end, where two classes have more than one relationship.
 *
 * @example
 * ```ts
 * @InverseProperty('author') @Navigation(() => [Post]) written: Post[] = [];
 * ```
 */
export function InverseProperty(name: string): MemberDecorator {
  return memberDecorator('@InverseProperty()', (member, value) => member.set('inverse', value), name);
}

/**
 * Sets what happens to the dependents when their principal is deleted. It can be put on either navigation.
 */
export function OnDelete(behavior: DeleteBehavior): MemberDecorator {
  return memberDecorator('@OnDelete()', (member, value) => member.set('deleteBehavior', value), behavior);
}

/** Sets the foreign key's `ON UPDATE` rule, for SQL that changes a principal's key. It can be put on either navigation. */
export function OnUpdate(behavior: UpdateBehavior): MemberDecorator {
  return memberDecorator('@OnUpdate()', (member, value) => member.set('updateBehavior', value), behavior);
}

/** Makes the foreign key deferrable: by default, it is checked at the commit. It can be put on either navigation. */
export function Deferrable(deferral?: Deferral): MemberDecorator;
export function Deferrable(deferral: Deferral = 'deferred', misplaced?: unknown): MemberDecorator {
  requireBrackets('Deferrable', misplaced);
  return memberDecorator('@Deferrable()', (member, value) => member.set('deferral', value), deferral);
}
