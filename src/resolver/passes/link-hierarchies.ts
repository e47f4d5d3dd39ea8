import { isAnnotation, mergeSettings, type MemberSettings, type Setting, type Settings } from '../../declare';
import { gather } from '../../util/collections';
import { hasBase, lineageOf } from '../../util/entity-class';
import type { TypeDraft } from '../drafts';
import { callTarget } from '../navigation-target';
import { subclassRemapsMember } from '../problems/types';
import type { Resolution } from '../resolution';
import { editDeclared, mergeMembers, withBases, withDescendants } from '../type-drafts';

/**
 * A type's base type is the nearest class that it extends and that is in the model. If a base class is not in
 * the model, its members are mapped as members of the subclass.
 */
export function linkHierarchies(resolution: Resolution): void {
  const subclasses = resolution.types.filter((type) => hasBase(type.class!));
  if (subclasses.length === 0) return;
  for (const type of subclasses) linkToBase(resolution, type);
  resolution.types = gather(
    resolution.types.filter((type) => !type.base),
    withDescendants,
  );
  for (const type of resolution.types) {
    if (!type.base) continue;
    type.root = type.base.root;
    type.root.isIncomplete ||= type.isIncomplete;
    moveInheritedSettingsToBase(resolution, type);
  }
}

function linkToBase({ declarations, typesByClass }: Resolution, type: TypeDraft): void {
  const lineage = lineageOf(type.class!);
  const basePosition = lineage.findLastIndex(
    (ancestor) => ancestor !== type.class && typesByClass.has(ancestor),
  );
  if (basePosition < 0) return;
  type.base = typesByClass.get(lineage[basePosition]!)!;
  type.base.derived.push(type);
  type.facts = lineage.slice(basePosition + 1).flatMap((ancestor) => declarations.factsOf(ancestor));
  type.declared = mergeMembers(type.facts);
}

/**
 * A hierarchy has one column for each member. So settings that a subclass declares for an inherited member
 * are moved to the base type.
 */
function moveInheritedSettingsToBase(resolution: Resolution, type: TypeDraft): void {
  const bases = withBases(type.base!);
  for (const [name, settings] of type.declared) {
    const declarer = bases.findLast((base) => base.declared.has(name));
    const inherited = declarer && editDeclared(declarer).get(name);
    if (!declarer || !inherited) continue;
    // A subclass may map a member that its base type ignores, but reflection alone does not ask for that.
    if (inherited.isIgnored?.value && !isOnlyReflected(settings)) continue;
    editDeclared(type).delete(name);
    const clash = findClash(settings, inherited);
    if (clash) resolution.report(subclassRemapsMember(type, declarer, name, clash.reason));
    else mergeSettings(inherited, fluentPartOf(settings));
  }
}

/**
 * Finds a setting of the subclass that differs from the base type's. It cannot be applied, because both share
 * one column.
 */
function findClash(
  own: Settings<MemberSettings>,
  inherited: Settings<MemberSettings>,
): Setting<unknown> | undefined {
  if (own.isIgnored?.value) return own.isIgnored;
  for (const name of Object.keys(own) as (keyof MemberSettings)[]) {
    const setting = own[name]!;
    if (setting.source !== 'decorator' || name === 'isScalar') continue;
    if (comparable(name, setting.value) !== comparable(name, inherited[name]?.value)) return setting;
  }
  return undefined;
}

function isOnlyReflected(settings: Settings<MemberSettings>): boolean {
  return (
    settings.reflectedType !== undefined &&
    Object.values(settings).every((setting) => setting?.source === 'reflected type')
  );
}

function comparable(name: keyof MemberSettings, value: unknown): unknown {
  if (name === 'target' && value) return callTarget(value as () => unknown).class;
  return name === 'foreignKey' || name === 'values' || isAnnotation(name) ? JSON.stringify(value) : value;
}

function fluentPartOf(settings: Settings<MemberSettings>): Settings<MemberSettings> {
  return Object.fromEntries(
    Object.entries(settings).filter(([, setting]) => setting?.source === 'fluent call'),
  );
}
