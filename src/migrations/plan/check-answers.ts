import { hasAllowedValues, isProperty, sizeProblem, type Model } from '../../model';
import { sameItems } from '../../util/collections';
import { namesOf } from '../../util/text';
import { expectedOf, INVALID, toDbValue } from '../../values/db-value';
import { filledProperty, invalidAnswer, type Answers } from '../match/answers';
import { mayHaveRows } from '../match/existing-rows';
import { canBeSameEnd } from '../match/match-links';
import { newPartOf } from '../match/match-models';
import type { Matching } from '../match/matching';
import {
  findNavigation,
  isType,
  nameOf,
  partsNamed,
  relationshipsUsing,
  type ModelPart,
} from '../match/names';
import { tagged, type Answer } from '../migration';
import { toSnapshotValue } from '../snapshot/snapshot-values';
import { hasOtherType, mayNotFit } from './type-changes';

/** Refuses an answer that names something which does not change. It is a mistake, or is left from an earlier plan. */
export function checkAnswersMatch(
  matching: Matching,
  answers: Answers,
  touched: ReadonlySet<ModelPart>,
): void {
  const used = new Set<Answer>();
  for (const { answer, before, after } of answers.renames) {
    const [old, renamed] = [before[0]!, after[0]!];
    // A shadow foreign key is not matched by its name, so saying that it keeps its name does mean something.
    const isShadowKey = [old, renamed].some((each) => isProperty(each) && each.isShadow && each.isForeignKey);
    if (nameOf(old) !== nameOf(renamed) || old.name !== renamed.name || isShadowKey) used.add(answer);
  }
  for (const [part, answer] of answers.drops) if (!isStillThere(matching, part)) used.add(answer);
  for (const [part, answer] of answers.noRows) {
    const isRemoved =
      isType(part) && matching.before.findEntityType(part.name) === part && !matching.types.newOf(part);
    if (touched.has(part) || isRemoved) used.add(answer);
  }
  for (const [property, answer] of answers.fills) {
    if (property.computedColumnSql !== undefined) {
      throw invalidAnswer(answer, 'names a computed column, which cannot be filled.');
    }
    if (touched.has(property) && mayHaveRows(matching, property.declaringType)) used.add(answer);
  }
  const given = [
    ...answers.renames.map(({ answer }) => answer),
    ...answers.drops.values(),
    ...answers.noRows.values(),
    ...answers.fills.values(),
  ];
  const unused = given.find((answer) => !used.has(answer));
  if (unused) {
    throw invalidAnswer(unused, 'matches nothing: this migration has no such change. Leave it out.');
  }
}

/** A part may be dropped though its name is still there, if the name now means something else. */
function isStillThere(matching: Matching, old: ModelPart): boolean {
  if (newPartOf(matching, old)?.name === old.name) return true;
  if (isType(old)) {
    const [same] = partsNamed(matching.after, nameOf(old)).filter(isType);
    return (
      same !== undefined &&
      !matching.types.oldOf(same) &&
      same.rootType.name === old.rootType.name &&
      same.ownership?.kind === old.ownership?.kind &&
      sameItems(namesOf(same.primaryKey), namesOf(old.primaryKey))
    );
  }
  if (!isProperty(old)) {
    const same = matching.inheritedMember(old.declaringType, (type) => findNavigation(type, old.name));
    return (
      same !== undefined &&
      canBeSameEnd(matching, matching.oldLinks.endOf(old), matching.newLinks.endOf(same))
    );
  }
  const same = matching.inheritedMember(old.declaringType, (type) => type.findProperty(old.name));
  if (!same || matching.properties.oldOf(same) || hasOtherType(old, same) || mayNotFit(old, same)) {
    return false;
  }
  const principalsOf = (property: typeof old): string[] =>
    relationshipsUsing(property).map(({ principal }) => principal.name);
  return old.computedColumnSql === same.computedColumnSql && sameItems(principalsOf(old), principalsOf(same));
}

/** Checks each fill's value against its property, and puts it in the snapshot's form. */
export function withStoredValues(answers: readonly Answer[], model: Model): Answer[] {
  return answers.map((answer) => {
    const given = tagged(answer);
    if (given.kind !== 'fill') return JSON.parse(JSON.stringify(answer)) as Answer;
    const property = filledProperty(answer, partsNamed(model, given.fill)[0]!);
    const value = toDbValue(property, given.value);
    if (value === INVALID || value === null) {
      throw invalidAnswer(answer, `needs a value that is ${expectedOf(property)}.`);
    }
    const tooLarge = sizeProblem(property, value);
    if (tooLarge) throw invalidAnswer(answer, `does not fit: ${given.fill} ${tooLarge.text}.`);
    const { discriminator, rootType } = property.declaringType;
    const classValues = model.entityTypes.flatMap((type) =>
      type.rootType === rootType ? (type.discriminatorValue ?? []) : [],
    );
    const isAllowed =
      property === discriminator ? classValues.includes(value as string) : hasAllowedValues(property, value);
    if (!isAllowed) {
      throw invalidAnswer(answer, `needs one of the values ${(property.values ?? classValues).join(', ')}.`);
    }
    return { fill: given.fill, value: toSnapshotValue(property, value) };
  });
}
