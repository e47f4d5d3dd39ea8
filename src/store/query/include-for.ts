import type { EntityClass } from '../../util/entity-class';
import type { Infer, ReadInclude, SubclassBranch, SubclassIncludes } from './types/options';

/**
 * Names a subclass's navigations in the include tree of its base class. It returns `include` as it is: the compiler
 * needs it, because the base class's type does not have those navigations.
 *
 * @example
 * ```ts
 * session.findMany(Payment, { include: { customer: true, ...includeFor(Card, { issuer: true }) } });
 * ```
 */
export function includeFor<Subclass extends object, const Given = object>(
  _subclass: EntityClass<Subclass>,
  include: Infer<Given> | NoInfer<ReadInclude<Subclass>>,
): { readonly [Name in keyof Given]: SubclassBranch<Subclass, Given[Name]> } & SubclassIncludes {
  return include as never;
}
