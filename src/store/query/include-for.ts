import type { EntityClass } from '../../util/entity-class';
import { readMember, writeMember } from '../../util/members';
import { isPlainObject } from '../../util/type-guards';
import type { Infer, ReadInclude, SubclassBranch, SubclassIncludes } from './types/options';

/**
 * Names a subclass's navigations in the include tree of its base class. They are loaded only for the rows of that
 * subclass. Spread the result into the tree.
 *
 * @example
 * ```ts
 * session.findMany(Payment, { include: { customer: true, ...includeFor(Card, { issuer: true }) } });
 * ```
 */
export function includeFor<Subclass extends object, const Given = object>(
  subclass: EntityClass<Subclass>,
  include: Infer<Given> | NoInfer<ReadInclude<Subclass>>,
): { readonly [Name in keyof Given]: SubclassBranch<Subclass, Given[Name]> } & SubclassIncludes {
  if (!isPlainObject(include)) return include;
  const tree: Record<string | symbol, unknown> = { ...include };
  for (const [name, value] of Object.entries(include)) {
    if (value instanceof BranchForSubclass) continue;
    const branch = new BranchForSubclass(subclass, name, value);
    // A spread keeps only the last member of each name, but it keeps every symbol. So siblings can use the same name.
    tree[Symbol(name)] = branch;
    writeMember(tree, name, branch);
  }
  return tree as never;
}

/** What `includeFor` says of one navigation. */
export class BranchForSubclass {
  constructor(
    readonly subclass: EntityClass,
    readonly name: string,
    readonly value: unknown,
  ) {}
}

/** What a tree says of one name: its value for every class, or one value for each subclass that `includeFor` has named. */
export function branchesOf(tree: object, name: string): { subclass?: EntityClass; value: unknown }[] {
  const value = readMember(tree, name);
  if (!(value instanceof BranchForSubclass)) return [{ value }];
  const others = Object.getOwnPropertySymbols(tree).map((symbol): unknown => Reflect.get(tree, symbol));
  return [...new Set([...others, value])].filter(
    (each): each is BranchForSubclass => each instanceof BranchForSubclass && each.name === name,
  );
}
