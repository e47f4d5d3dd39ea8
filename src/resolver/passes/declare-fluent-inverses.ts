import { withSameSource, type RelationshipStatement } from '../../declare';
import { getOrAdd } from '../../util/collections';
import { nearestName } from '../../util/nearest-name';
import type { TypeDraft } from '../drafts';
import { callTarget } from '../navigation-target';
import type { Resolution } from '../resolution';
import { editDeclared, withBases, withDescendants } from '../type-drafts';

/** `withOne('blog')` and `withMany('posts')` make the named member a navigation, if it is not one already. */
export function declareFluentInverses(resolution: Resolution): void {
  for (const type of resolution.types) {
    for (const facts of type.facts) {
      for (const statement of facts.statements) declareInverse(resolution, type, statement);
    }
  }
}

function declareInverse(resolution: Resolution, type: TypeDraft, statement: RelationshipStatement): void {
  const { navigation: name, isCollection } = statement.inverse ?? {};
  const target = name === undefined ? undefined : targetOf(resolution, type, statement);
  if (name === undefined || !target) return;

  const declarer = declarerOf(target, name);
  if (!declarer && (belongsToSubclass(target, name) || looksMistyped(target, name, type))) return;
  const settings = getOrAdd(editDeclared(declarer ?? target), name, () => ({}));
  if (settings.isIgnored?.source === 'decorator') delete settings.isIgnored;
  if (settings.isScalar || settings.isKey) return;
  const callback = (): unknown => (isCollection ? [type.class] : type.class);
  settings.target ??= withSameSource(callback, statement.call);
}

function targetOf(
  resolution: Resolution,
  type: TypeDraft,
  statement: RelationshipStatement,
): TypeDraft | undefined {
  const { navigation } = statement;
  const callback = navigation && declarerOf(type, navigation)?.declared.get(navigation)?.target?.value;
  const targetClass = statement.target ?? (callback ? callTarget(callback).class : undefined);
  return targetClass && resolution.typesByClass.get(targetClass);
}

function declarerOf(type: TypeDraft, name: string): TypeDraft | undefined {
  return withBases(type).findLast((current) => current.declared.has(name));
}

function belongsToSubclass(type: TypeDraft, name: string): boolean {
  return withDescendants(type).some((below) => below.declared.has(name));
}

/**
 * Whether the name is close to that of a decorated navigation that leads back. It is then not mapped, so that
 * the pairing pass reports the typo.
 */
function looksMistyped(target: TypeDraft, name: string, start: TypeDraft): boolean {
  const namesLeadingBack = [...target.declared]
    .filter(
      ([, { target }]) => target?.source === 'decorator' && callTarget(target.value).class === start.class,
    )
    .map(([member]) => member);
  return nearestName(name, namesLeadingBack) !== undefined;
}
