import type { Setting } from '../../declare';
import { diagnostic, memberText, type Diagnostic } from '../../model';
import { didYouMean } from '../../util/nearest-name';
import { namesOf, quoted, shown } from '../../util/text';
import type { NavigationDraft, Pair, PairEnd, TypeDraft } from '../drafts';
import { allNavigations, findMember, isSameOrDerived } from '../type-drafts';
import { callText, endText, pairText, placeOfPair } from './describe';

export function inverseNamesNoNavigation(navigation: NavigationDraft, name: string): Diagnostic {
  const { declaringType, target } = navigation;
  const leadingBack = namesOf(
    allNavigations(target).filter(
      (other) => other !== navigation && isSameOrDerived(declaringType, other.target),
    ),
  );
  const kind = findMember(target, name)?.kind;
  const finding = kind ? `is ${kind === 'property' ? 'a property' : 'not mapped'}` : 'is not a navigation';
  const advice =
    leadingBack.length > 0
      ? didYouMean(name, leadingBack) || ` Name a navigation that leads back: ${quoted(leadingBack)}.`
      : ` If it is the inverse, write @Navigation(() => …) on ${target.name}.${name}. If not, remove @InverseProperty.`;
  const message = `@InverseProperty('${name}') on ${memberText(navigation)} names ${target.name}.${name}, which ${finding}.${advice}`;
  return diagnostic('invalid-inverse', declaringType.name, navigation.name, message);
}

export function navigationIsItsOwnInverse(navigation: NavigationDraft, by: string): Diagnostic {
  const alone = navigation.isCollection
    ? `hasMany('${navigation.name}').withMany()`
    : `hasOne('${navigation.name}').withOne()`;
  const message =
    `${by} makes ${memberText(navigation)} its own inverse, but a relationship has two ends. ` +
    `Name another navigation, or write ${alone} for a relationship with no inverse.`;
  return diagnostic('invalid-inverse', navigation.declaringType.name, navigation.name, message);
}

export function inversePointsElsewhere(start: PairEnd, inverse: NavigationDraft, by: string): Diagnostic {
  const message =
    `${by} pairs ${endText(start)} with ${memberText(inverse)}, which leads to ${inverse.target.name}. ` +
    `Name a navigation that leads back to ${start.type.name}.`;
  return diagnostic('invalid-inverse', start.type.name, start.navigation?.name, message);
}

export function inverseIsInherited(
  start: PairEnd,
  target: TypeDraft,
  inverse: NavigationDraft,
  by: string,
): Diagnostic {
  const base = inverse.declaringType.name;
  const message =
    `${by} pairs ${endText(start)}, which leads only to the subclass ${target.name}, with ${memberText(inverse)}, which every ` +
    `${base} has. Make ${endText(start)} lead to ${base}, or move ${inverse.name} to ${target.name}.`;
  return diagnostic('invalid-inverse', start.type.name, start.navigation?.name, message);
}

export function inversePropertiesDisagree(navigation: NavigationDraft, inverse: NavigationDraft): Diagnostic {
  const message =
    `${memberText(navigation)} names ${memberText(inverse)} as its inverse, but ${memberText(inverse)} names ` +
    `'${inverse.settings.inverse!.value}'. If these two belong together, write @InverseProperty('${navigation.name}') on ${memberText(inverse)} instead. If not, correct the decorator on ${memberText(navigation)}.`;
  return diagnostic('invalid-inverse', navigation.declaringType.name, navigation.name, message);
}

export function navigationInTwoPairs(
  navigation: NavigationDraft,
  first: PairEnd,
  second: PairEnd,
): Diagnostic {
  const partner = (end: PairEnd): string =>
    end.navigation ? memberText(end.navigation) : `no inverse (${end.hasMany ? 'withMany' : 'withOne'}())`;
  const message =
    `${memberText(navigation)} is paired both with ${partner(first)} and with ${partner(second)}. ` +
    'A navigation belongs to one relationship: remove one of the pairings, or add another navigation for it.';
  return diagnostic('conflicting-relationships', navigation.declaringType.name, navigation.name, message);
}

export function navigationOfWrongMultiplicity(navigation: NavigationDraft, verb: 'has' | 'with'): Diagnostic {
  const { isCollection, target } = navigation;
  const [call, otherCall] = [!isCollection, isCollection].map((isMany) => callText(verb, isMany));
  const otherTarget = isCollection ? target.name : `[${target.name}]`;
  const message =
    `${call} names ${memberText(navigation)}, which is a ${isCollection ? 'collection' : 'reference'}. ` +
    `Write ${otherCall}, or declare it with @Navigation(() => ${otherTarget}).`;
  return diagnostic('wrong-member-kind', navigation.declaringType.name, navigation.name, message);
}

export function endsDisagree(first: NavigationDraft, second: NavigationDraft, decorator: string): Diagnostic {
  const message =
    `${decorator} has different values on ${memberText(first)} and on ${memberText(second)}, ` +
    'which are the ends of one relationship. Remove one of the two decorators.';
  return diagnostic('conflicting-settings', first.declaringType.name, first.name, message);
}

export function bothEndsHaveForeignKeys(pair: Pair): Diagnostic {
  const message =
    `${pairText(pair)} are one relationship, but each has a @ForeignKey of its own. ` +
    "Keep only the @ForeignKey on the dependent's navigation. If they are two separate relationships, remove what pairs them.";
  return diagnostic('conflicting-settings', ...placeOfPair(pair), message);
}

export function fluentEndsDisagree(pair: Pair, dependent: PairEnd): Diagnostic {
  const other = dependent === pair.near ? pair.far : pair.near;
  const message =
    `Between ${pairText(pair)}, hasForeignKey() and hasPrincipalKey() both name ${dependent.type.name}. ` +
    `Write hasPrincipalKey(${other.type.name}, …) if ${dependent.type.name} is the dependent.`;
  return diagnostic('conflicting-settings', ...placeOfPair(pair), message);
}

export function classIsNeitherEnd(pair: Pair, named: Setting<unknown>): Diagnostic {
  const message =
    `${named.reason} names ${shown(named.value)}, which is neither end of the one-to-one between ${pairText(pair)}. ` +
    `Name ${pair.near.type.name} or ${pair.far.type.name}.`;
  return diagnostic('invalid-argument', ...placeOfPair(pair), message);
}
