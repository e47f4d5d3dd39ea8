import type { Diagnostic } from '../../model';
import type { NavigationDraft, TypeDraft } from '../drafts';
import { markPairingFailed } from '../pairs';
import { keylessTypeCannot, navigationNeedsKey, viewIgnoresKey } from '../problems/keyless';
import { onlyRootCanSet } from '../problems/types';
import type { Resolution } from '../resolution';
import { keylessBy } from '../type-drafts';

/** A view or a table with no key is only queried. It may refer to entities, but nothing can refer to it. */
export function checkKeylessTypes(resolution: Resolution): void {
  const { types } = resolution;
  if (!types.some(({ settings }) => settings.isView?.value || settings.isKeyless?.value)) return;
  for (const type of types) {
    const problem = type.base ? problemOfSubclass(type) : undefined;
    if (problem) resolution.report(problem, type);
    if (keylessBy(type)) checkDeclarations(resolution, type);
    for (const navigation of type.navigations) checkNavigation(resolution, navigation);
  }
}

function problemOfSubclass(type: TypeDraft): Diagnostic | undefined {
  const { isView, isKeyless } = type.settings;
  if (isView?.value && !type.root.settings.isView?.value) return onlyRootCanSet(type, 'view', isView.reason);
  return isKeyless?.value && !keylessBy(type) ? onlyRootCanSet(type, 'keys', isKeyless.reason) : undefined;
}

function checkDeclarations(resolution: Resolution, type: TypeDraft): void {
  const refuse = (what: string, advice: string): void =>
    resolution.report(keylessTypeCannot(type, what, advice), type);
  const { facts, settings, root } = type;
  if (type.ownedThrough) refuse('be owned', `Remove ${keylessBy(type)!.reason}.`);
  if (type.isJoin) refuse('be the join entity of a many-to-many', `Remove ${keylessBy(type)!.reason}.`);
  if (facts.some(({ alternateKeys }) => alternateKeys.length > 0)) {
    refuse('have an alternate key', 'Write hasIndex(…).isUnique() instead.');
  }
  if (facts.some(({ seedRows }) => seedRows.length > 0)) {
    refuse('have hasData() rows', 'Insert them with SQL.');
  }
  if (root.settings.isView?.value && settings.isKeyless?.value === false) {
    resolution.warn(viewIgnoresKey(type));
  }
}

function checkNavigation(resolution: Resolution, navigation: NavigationDraft): void {
  const { declaringType, target, isCollection } = navigation;
  if (target.ownedThrough && keylessBy(target)) return;
  const needsOwnKey = isCollection || target.ownedThrough === navigation;
  const keyless = needsOwnKey && keylessBy(declaringType) ? declaringType : keylessBy(target) && target;
  // An owned object's reference to its owner is reported at the owner's end.
  if (!keyless || declaringType.ownedThrough?.declaringType === keyless) return;
  resolution.report(navigationNeedsKey(navigation, keyless));
  markPairingFailed(navigation);
}
