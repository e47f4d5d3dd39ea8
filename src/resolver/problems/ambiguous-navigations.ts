import { diagnostic, memberText, type Diagnostic } from '../../model';
import { listed } from '../../util/text';
import type { NavigationDraft, PairEnd } from '../drafts';
import { endOf } from '../pairs';
import { choicesText, isDecorated, statementText } from './describe';

type Pairing = readonly [NavigationDraft, NavigationDraft];

/** With more complete solutions than this, the message lists single pairs instead. */
const MOST_SOLUTIONS = 6;
const MOST_PAIRS = 24;

/** Lists every way to pair the navigations, with what each means. Only the user knows which is right. */
export function navigationsAreAmbiguous(outward: NavigationDraft[], back: NavigationDraft[]): Diagnostic {
  const navigations = [...outward, ...back];
  const [first] = navigations as [NavigationDraft];
  const message =
    `There is more than one way to pair ${listed(navigations.map(memberText))}. ` +
    (solutionsText(navigations) ?? pairsText(navigations));
  return diagnostic('ambiguous-navigations', first.declaringType.name, first.name, message);
}

function solutionsText(navigations: readonly NavigationDraft[]): string | undefined {
  const solutions: Pairing[][] = [];
  for (const solution of solutionsOf(navigations, mostPairsAmong(navigations))) {
    if (solutions.push(solution) > MOST_SOLUTIONS) return undefined;
  }
  const choices = solutions.map((solution) => {
    const alone = navigations.filter((navigation) => !solution.flat().includes(navigation));
    const meanings = [
      ...solution.map(meaningOf),
      ...alone.map((each) => `${memberText(each)} has no inverse`),
    ];
    return `${meanings.join('; ')}. Write ${listed(solution.map(lineFor))}.`;
  });
  const separate = `Each is a relationship of its own, with no inverse. Write ${listed(navigations.map(lineForNoInverse))}.`;
  return `Choose the one that you mean:${choicesText([...choices, separate])}`;
}

function pairsText(navigations: readonly NavigationDraft[]): string {
  const pairs = navigations.flatMap((navigation, position) =>
    navigations
      .slice(position + 1)
      .filter((other) => canPair(navigation, other))
      .map((other): Pairing => [navigation, other]),
  );
  const choices = pairs.slice(0, MOST_PAIRS).map((pair) => `If ${meaningOf(pair)}, write ${lineFor(pair)}.`);
  const more =
    pairs.length > MOST_PAIRS
      ? `\n  The other ${pairs.length - MOST_PAIRS} possible pairs are declared in the same way.`
      : '';
  return `Declare each pair that belongs together:${choicesText(choices)}${more}`;
}

/** Every way to make `count` pairs in which no navigation is used twice. */
function* solutionsOf(navigations: readonly NavigationDraft[], count: number): Generator<Pairing[]> {
  if (count === 0) yield [];
  if (count === 0 || mostPairsAmong(navigations) < count) return;
  const [first, ...rest] = navigations as [NavigationDraft, ...NavigationDraft[]];
  for (const partner of rest.filter((other) => canPair(first, other))) {
    const others = rest.filter((other) => other !== partner);
    for (const solution of solutionsOf(others, count - 1)) yield [[first, partner], ...solution];
  }
  yield* solutionsOf(rest, count);
}

function mostPairsAmong(navigations: readonly NavigationDraft[]): number {
  const [first] = navigations;
  if (!first || first.target === first.declaringType) return Math.floor(navigations.length / 2);
  const leadingBack = navigations.filter((other) => canPair(first, other)).length;
  return Math.min(leadingBack, navigations.length - leadingBack);
}

function canPair(navigation: NavigationDraft, other: NavigationDraft): boolean {
  return navigation.target === other.declaringType;
}

function meaningOf(pair: Pairing): string {
  const kind = ['one-to-one', 'one-to-many', 'many-to-many'][
    pair.filter(({ isCollection }) => isCollection).length
  ]!;
  return `${memberText(pair[0])} and ${memberText(pair[1])} are a ${kind}`;
}

function lineFor([navigation, inverse]: Pairing): string {
  if (isDecorated(navigation)) return `@InverseProperty('${inverse.name}') on ${memberText(navigation)}`;
  return statementText({ near: endOf(navigation), far: endOf(inverse) });
}

export function lineForNoInverse(navigation: NavigationDraft): string {
  const far: PairEnd = { type: navigation.target, navigation: undefined, hasMany: !navigation.isCollection };
  return statementText({ near: endOf(navigation), far });
}
