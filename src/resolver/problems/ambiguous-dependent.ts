import { diagnostic, type Diagnostic } from '../../model';
import { firstFreeName, listed, lowerFirst, namesOf, quoted } from '../../util/text';
import type { Pair, PairEnd } from '../drafts';
import { shadowName } from '../foreign-keys/shadow-keys';
import type { ForeignKeyMatch } from '../name-matching';
import { oppositeEnd } from '../pairs';
import { findProperty, isNameTaken } from '../type-drafts';
import { lineForNoInverse } from './ambiguous-navigations';
import {
  choicesText,
  classText,
  endText,
  isDecorated,
  pairText,
  placeOfPair,
  statementText,
} from './describe';

/** An end of the pair, with the foreign key that it would have as a dependent. */
interface Candidate {
  readonly end: PairEnd;
  readonly other: PairEnd;
  readonly names: readonly string[];
  readonly isShadow: boolean;
}

/** `matchOn` gives the properties of an end that are named like a foreign key to the other end. */
export function dependentIsAmbiguous(
  pair: Pair,
  matchOn: (end: PairEnd) => ForeignKeyMatch | undefined,
): Diagnostic {
  const candidates = [pair.near, pair.far].map((end) => candidateAt(pair, end, matchOn(end)));
  const choices = candidates.map(
    (candidate) =>
      `They are a one-to-one, and ${endText(candidate.end)} has the foreign key. Write ${lineForDependent(candidate)}.`,
  );
  // Only conventions pair two references that the user may have meant to be unrelated.
  const isGuess = pair.decision.source === 'convention';
  if (isGuess) {
    choices.unshift(
      `They are two separate many-to-one relationships. Write ${listed(linesToSeparate(candidates))}.`,
    );
  }
  const finding = candidates[0]!.isShadow ? 'neither end has' : 'both ends have';
  const message =
    `${pairText(pair)} ${isGuess ? 'look like' : 'are'} a one-to-one, but ${finding} a property named like a foreign key, ` +
    `so the dependent is unknown. Choose the one that you mean:${choicesText(choices)}`;
  return diagnostic('ambiguous-dependent', ...placeOfPair(pair), message);
}

function candidateAt(pair: Pair, end: PairEnd, match: ForeignKeyMatch | undefined): Candidate {
  const other = oppositeEnd(pair, end);
  if (match) return { end, other, names: namesOf(match.properties), isShadow: false };
  const prefix = end.navigation?.name ?? lowerFirst(other.type.name);
  const keyNames = namesOf(other.type.root.primaryKey?.properties ?? [{ name: 'id' }]);
  const names = keyNames.map((key) =>
    firstFreeName(shadowName(prefix, key), (name) => isNameTaken(end.type, name)),
  );
  return { end, other, names, isShadow: true };
}

function lineForDependent(candidate: Candidate): string {
  const { end, other, names, isShadow } = candidate;
  if (canUseDecorator(candidate)) return decoratorLine(candidate);
  const properties = isShadow ? names.map((name) => `shadow('${name}')`).join(', ') : quoted(names);
  return statementText({ near: end, far: other }, `.hasForeignKey(${classText(end.type)}, ${properties})`);
}

function linesToSeparate(candidates: readonly Candidate[]): string[] {
  if (candidates.every(canUseDecorator)) return candidates.map(decoratorLine);
  return candidates.map(({ end }) => lineForNoInverse(end.navigation!));
}

/** If only the other class has properties of those names, `@ForeignKey` would make that class the dependent. */
function canUseDecorator({ end: { navigation }, other, names, isShadow }: Candidate): boolean {
  const meansOtherEnd = isShadow && names.every((name) => findProperty(other.type, name));
  return navigation !== undefined && isDecorated(navigation) && !meansOtherEnd;
}

function decoratorLine({ end, names }: Candidate): string {
  return `@ForeignKey(${quoted(names)}) on ${endText(end)}`;
}
