import {
  mergeSettings,
  type Declarations,
  type MemberSettings,
  type Setting,
  type Settings,
  type TypeFacts,
} from '../declare';
import type { EntityClass } from '../util/entity-class';
import type { MemberDraft, NavigationDraft, PropertyDraft, TypeDraft } from './drafts';
import { MemberTable } from './member-table';

export function newType(
  name: string,
  entityClass: EntityClass | undefined,
  facts: readonly TypeFacts[],
): TypeDraft {
  const type: TypeDraft = {
    name,
    class: entityClass,
    facts,
    declared: facts.length === 1 ? facts[0]!.members : mergeMembers(facts),
    settings: {},
    base: undefined,
    root: undefined as unknown as TypeDraft,
    derived: [],
    ownedThrough: undefined,
    isJoin: false,
    isIncomplete: false,
    members: new MemberTable(),
    properties: [],
    navigations: [],
    relationships: [],
    alternateKeys: [],
    indexes: [],
    checkConstraints: [],
    seedRows: [],
    primaryKey: undefined,
    discriminator: undefined,
    discriminatorValue: undefined,
    table: '',
    schema: undefined,
  };
  type.root = type;
  return type;
}

/**
 * Creates a type with all the members of its class, including inherited ones. Type settings, such as the
 * table's name, are not inherited.
 */
export function newTypeOfClass(
  declarations: Declarations,
  entityClass: EntityClass,
  ownershipFacts?: TypeFacts,
): TypeDraft {
  const allFacts = declarations.allFactsOf(entityClass);
  const type = newType(
    entityClass.name,
    entityClass,
    ownershipFacts ? [...allFacts, ownershipFacts] : allFacts,
  );
  for (const facts of declarations.factsOf(entityClass)) mergeSettings(type.settings, facts.settings);
  if (ownershipFacts) mergeSettings(type.settings, ownershipFacts.settings);
  type.name = type.settings.name?.value ?? type.name;
  return type;
}

export function mergeMembers(layers: readonly TypeFacts[]): Map<string, Settings<MemberSettings>> {
  const merged = new Map<string, Settings<MemberSettings>>();
  for (const facts of layers) {
    facts.members.forEach((settings, name) => {
      const earlier = merged.get(name);
      if (!earlier) {
        merged.set(name, { ...settings });
        return;
      }
      // A subclass's reflected type replaces its base class's, which may be generic or wider.
      if (settings.reflectedType && earlier.target?.source === 'reflected type') delete earlier.target;
      mergeSettings(earlier, settings);
    });
  }
  return merged;
}

/** A type with one source of facts shares that source's settings, until this gives it a copy to change. */
export function editDeclared(type: TypeDraft): Map<string, Settings<MemberSettings>> {
  if (type.declared === type.facts[0]?.members) type.declared = mergeMembers(type.facts);
  return type.declared as Map<string, Settings<MemberSettings>>;
}

export function changeSetting<Name extends keyof MemberSettings>(
  member: PropertyDraft | NavigationDraft,
  name: Name,
  setting: Settings<MemberSettings>[Name],
): void {
  member.settings = { ...member.settings, [name]: setting };
}

export function isOwnedClass(declarations: Declarations, entityClass: EntityClass): boolean {
  if (declarations.ownedClasses.has(entityClass)) return true;
  return declarations.allFactsOf(entityClass).some((facts) => facts.settings.isOwned);
}

export function addMember<Member extends MemberDraft>(type: TypeDraft, member: Member): Member {
  type.members.add(member);
  if (member.kind === 'property') type.properties.push(member);
  if (member.kind === 'navigation') type.navigations.push(member);
  return member;
}

export function findMember(type: TypeDraft | undefined, name: string): MemberDraft | undefined {
  for (let current = type; current; current = current.base) {
    const member = current.members.get(name);
    if (member) return member;
  }
  return undefined;
}

export function findMemberInAnyCase(type: TypeDraft, name: string): MemberDraft | undefined {
  for (let current: TypeDraft | undefined = type; current; current = current.base) {
    const member = current.members.getInAnyCase(name);
    if (member) return member;
  }
  return undefined;
}

export function findProperty(type: TypeDraft, name: string): PropertyDraft | undefined {
  const member = findMember(type, name);
  return member?.kind === 'property' ? member : undefined;
}

/** The type and its bases, the root first. */
export function withBases(type: TypeDraft): TypeDraft[] {
  if (!type.base) return [type];
  const types: TypeDraft[] = [];
  for (let current: TypeDraft | undefined = type; current; current = current.base) types.push(current);
  return types.reverse();
}

/** The type and all that derive from it, each after its base. */
export function withDescendants(type: TypeDraft): TypeDraft[] {
  const types = [type];
  for (const current of types) types.push(...current.derived);
  return types;
}

export function isSameOrDerived(type: TypeDraft, ancestor: TypeDraft): boolean {
  return type === ancestor || (type.root === ancestor.root && withBases(type).includes(ancestor));
}

export function allProperties(type: TypeDraft): PropertyDraft[] {
  return withBases(type).flatMap((current) => current.properties);
}

export function allNavigations(type: TypeDraft): NavigationDraft[] {
  return withBases(type).flatMap((current) => current.navigations);
}

/** Whether the type is an owned reference whose columns are in its owner's table. */
export function isInline(type: TypeDraft): boolean {
  const navigation = type.ownedThrough;
  if (!navigation || navigation.isCollection) return false;
  const table = type.settings.table?.value;
  const owner = navigation.declaringType.root;
  return table === undefined || table === (owner.settings.table?.value ?? owner.name);
}

/** The call that leaves a type's hierarchy without a key: `toView()` or `hasNoKey()`. */
export function keylessBy({ root: { settings } }: TypeDraft): Setting<boolean> | undefined {
  if (settings.isView?.value) return settings.isView;
  return settings.isKeyless?.value ? settings.isKeyless : undefined;
}

/** The type that owns the table in which this type's columns are stored. */
export function tableOwnerOf(type: TypeDraft): TypeDraft {
  let current = type.root;
  while (isInline(current)) current = current.ownedThrough!.declaringType.root;
  return current;
}

/** Whether the type, a base type or a subclass has a member of that name, in any letter case. */
export function isNameTaken(type: TypeDraft, name: string): boolean {
  if (findMemberInAnyCase(type, name)) return true;
  return type.derived.length > 0 && isNameTakenBelow(type, name);
}

function isNameTakenBelow(type: TypeDraft, name: string): boolean {
  return withDescendants(type).some((below) => below.members.getInAnyCase(name));
}
