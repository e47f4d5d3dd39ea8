import type { NavigationDraft } from '../drafts';
import { checkInverse, endOf, markPairingFailed, newPair } from '../pairs';
import {
  inverseNamesNoNavigation,
  inversePropertiesDisagree,
  navigationInTwoPairs,
} from '../problems/pairing';
import type { Resolution } from '../resolution';
import { findMember } from '../type-drafts';

/** `@InverseProperty` pairs two navigations, unless a fluent call has already paired one of them. */
export function pairByInverseProperty(resolution: Resolution): void {
  resolution.types.forEach((type) => {
    type.navigations.forEach((navigation) => {
      if (navigation.settings.inverse && !navigation.pair) pairWithInverse(resolution, navigation);
    });
  });
}

function pairWithInverse(resolution: Resolution, navigation: NavigationDraft): void {
  const declaration = navigation.settings.inverse!;
  const inverse = findMember(navigation.target, declaration.value);
  if (inverse?.kind !== 'navigation') {
    if (inverse?.kind !== 'broken') {
      resolution.report(inverseNamesNoNavigation(navigation, declaration.value));
    }
    markPairingFailed(navigation);
    return;
  }
  const start = endOf(navigation);
  if (
    !checkInverse(resolution, start, navigation.target, inverse, declaration.reason) ||
    inverse.pair === 'failed'
  ) {
    markPairingFailed(navigation);
    return;
  }
  if (inverse.pair?.decision.source === 'fluent call') return;

  const named = inverse.settings.inverse?.value;
  if (named !== undefined && named !== navigation.name) {
    resolution.report(inversePropertiesDisagree(navigation, inverse));
    markPairingFailed(navigation, inverse);
  } else if (inverse.pair) {
    const partner = inverse.pair.near.navigation === inverse ? inverse.pair.far : inverse.pair.near;
    resolution.report(navigationInTwoPairs(inverse, partner, start));
    markPairingFailed(navigation);
  } else {
    resolution.pairs.push(newPair(start, endOf(inverse), declaration));
  }
}
