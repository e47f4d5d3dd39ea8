import type { RelationshipStatement } from '../../declare';
import { diagnostic, type Diagnostic } from '../../model';
import type { Pair, PairEnd, RelationshipDraft, TypeDraft } from '../drafts';
import { choicesText, classText, pairText, placeOfPair, statementText } from './describe';

export function joinWasNumbered(pair: Pair, usualName: string, name: string): Diagnostic {
  const message =
    `The join entity of ${pairText(pair)} is called ${name}, because a class is already called ${usualName}. If that class is ` +
    `the join, write ${statementText(pair, `.usingEntity({ entity: ${usualName} })`)}. If it is not, choose a name for the join: usingEntity({ name }).`;
  return diagnostic('numbered-join-entity', ...placeOfPair(pair), message);
}

export function joinIsDeclaredTwice(pair: Pair): Diagnostic {
  const message = `Two usingEntity() calls give ${pairText(pair)} different join entities. Remove one, or name the same class in both.`;
  return diagnostic('conflicting-relationships', ...placeOfPair(pair), message);
}

export function joinIsShared(join: TypeDraft, pair: Pair): Diagnostic {
  const message = `${join.name} is the join entity of ${pairText(pair)}, and of another many-to-many too. Give each many-to-many its own join class.`;
  return diagnostic('conflicting-relationships', ...placeOfPair(pair), message);
}

export function joinEndIsWrong(join: TypeDraft, { type }: PairEnd): Diagnostic {
  const message =
    `The relationship that usingEntity() gives ${join.name} for its ${type.name} end does not lead to ${type.name}. ` +
    'toSource must lead to the class that hasMany() was called on, and toTarget to the other class. Check that they are not swapped.';
  return diagnostic('invalid-argument', join.name, undefined, message);
}

export function joinEndIsAmbiguous(
  join: TypeDraft,
  pair: Pair,
  end: PairEnd,
  candidates: readonly RelationshipDraft[],
): Diagnostic {
  const source = pair.statements.findLast(({ statement }) => statement.joins.length > 0)?.start;
  const option = end === source ? 'toSource' : 'toTarget';
  const choices = candidates.map(({ dependentToPrincipal: reference, principalToDependent: collection }) => {
    const first = reference ? `'${reference.name}'` : classText(end.type);
    return `${option}: (join) => join.hasOne(${first}).withMany(${collection ? `'${collection.name}'` : ''})`;
  });
  const message =
    `${join.name} has several relationships to ${end.type.name}, so it is unknown which of them belongs to the ` +
    `many-to-many of ${pairText(pair)}. Add the right one to usingEntity():${choicesText(choices)}`;
  return diagnostic('ambiguous-join', join.name, candidates[0]!.dependentToPrincipal?.name, message);
}

export function joinStatementIsUnsupported(join: TypeDraft, { call }: RelationshipStatement): Diagnostic {
  const message =
    `${call.reason} on ${join.name} is not possible: a join entity with no class has no navigations, and can only refer to an entity. ` +
    'Write join.hasOne(AnEntity).withMany() with no navigations, or give the join a class.';
  return diagnostic('invalid-argument', join.name, undefined, message);
}
