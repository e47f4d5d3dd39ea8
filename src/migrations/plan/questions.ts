import { ownColumnsOf, type EntityType, type Property } from '../../model';
import { sameItems } from '../../util/collections';
import { namesOf } from '../../util/text';
import type { Answers } from '../match/answers';
import { lacksValues, narrowsToOne } from '../match/existing-rows';
import type { Link } from '../match/links';
import { isDropped } from '../match/match-links';
import { replacementOf } from '../match/match-properties';
import type { Matching } from '../match/matching';
import {
  memberOfLink,
  nameOf,
  nameOfLink,
  relationshipsUsing,
  titleOf,
  type ModelPart,
} from '../match/names';
import type { Question } from '../migration';
import { askAboutRemovals } from './removals';
import { mayNotFit, typeText } from './type-changes';

/** A change that existing rows may be in the way of. `{ noRows }` for any of its `subjects` answers it. */
interface Risk {
  readonly about: string;
  readonly message: string;
  readonly subjects: readonly ModelPart[];
  /** If one of these may be a renamed part, the risk may vanish with the answer. */
  readonly dependsOn?: readonly ModelPart[];
  readonly drop?: string;
  readonly takesFill?: true;
}

/** All that the answers leave open. */
export function openQuestions(matching: Matching, answers: Answers): Question[] {
  const { questions, undecided } = askAboutRemovals(matching, answers);
  const risks = [
    ...matching.after.entityTypes.flatMap((type) => typeRisks(matching, answers, type)),
    ...matching.newLinks.all.flatMap((link) => severalLinks(matching, link)),
    ...matching.oldLinks.all.flatMap((link) => otherPrincipal(matching, answers, link)),
  ];
  const open = risks.filter(
    ({ subjects, dependsOn = [] }) =>
      !subjects.some((part) => answers.noRows.has(part)) &&
      ![...subjects, ...dependsOn].some((part) => undecided.has(part)),
  );
  // One noRows answers every risk of its subject, so they are asked together.
  const byName = new Map<string, Question>();
  for (const { about, message, drop, takesFill } of open) {
    const earlier = byName.get(about);
    const choices = [{ noRows: about }, ...(drop === undefined ? [] : [{ drop }])];
    byName.set(about, {
      about,
      message: earlier ? `${earlier.message} ${message}` : message,
      choices,
      ...((takesFill ?? earlier?.takesFill) && { takesFill: true }),
    });
  }
  return [...questions, ...replacedByComputed(matching), ...byName.values()];
}

function typeRisks(matching: Matching, answers: Answers, type: EntityType): Risk[] {
  const risks = [...otherPrimaryKey(matching, answers, type), ...madeAbstract(matching, type)];
  for (const property of ownColumnsOf(type)) {
    if (!answers.fills.has(property) && lacksValues(matching, property)) risks.push(missingValues(property));
    const old = matching.properties.oldOf(property);
    if (old && mayFailToConvert(old, property)) risks.push(failedConversion(old, property));
  }
  return risks;
}

/** A foreign key is named by its property or by either navigation. */
export function withNavigations(property: Property): ModelPart[] {
  const navigations = relationshipsUsing(property).flatMap((each) => [
    each.dependentToPrincipal,
    each.principalToDependent,
  ]);
  return [property, ...navigations.flatMap((navigation) => navigation ?? [])];
}

function missingValues(property: Property): Risk {
  const about = titleOf(property);
  const { declaringType } = property;
  return {
    about,
    message: `${about} is required, but existing rows may have no value for it. Fill it with a value or with SQL, or say that there are no such rows.`,
    takesFill: true,
    subjects: [...withNavigations(property), ...(declaringType.isOwned ? [declaringType] : [])],
    dependsOn: [declaringType, ...relationshipsUsing(property).map(({ principal }) => principal)],
  };
}

/** A foreign key converts if its principal key does, and a discriminator gets the new values of its classes. */
function mayFailToConvert(old: Property, property: Property): boolean {
  const isDiscriminator =
    old === old.declaringType.discriminator && property === property.declaringType.discriminator;
  const follows = old.isForeignKey && property.isForeignKey;
  return mayNotFit(old, property) && !follows && !isDiscriminator && property.computedColumnSql === undefined;
}

function failedConversion(old: Property, property: Property): Risk {
  const about = titleOf(property);
  const message = `${about} changes from ${typeText(old)} to ${typeText(property)}, and some values may not convert or fit. Say that no row has such a value.`;
  return { about, message, subjects: [property] };
}

export function hasOtherPrimaryKey({ tables, properties }: Matching, type: EntityType): boolean {
  const old = tables.oldOf(type);
  return (
    old !== undefined &&
    !sameItems(
      old.primaryKey.map((each) => properties.newOf(each)),
      type.primaryKey,
    )
  );
}

function otherPrimaryKey(matching: Matching, answers: Answers, type: EntityType): Risk[] {
  if (!hasOtherPrimaryKey(matching, type) || type.primaryKey.some((each) => answers.fills.has(each))) {
    return [];
  }
  const old = matching.tables.oldOf(type)!;
  // The keys of joins and of owned types follow their relationships.
  const follows = ({ isJoinEntity, isOwned, primaryKey }: EntityType): boolean =>
    isJoinEntity || (isOwned && primaryKey.some(({ isForeignKey }) => isForeignKey));
  if (old.isJoinEntity || type.isJoinEntity || (follows(old) && follows(type))) return [];
  const keyText = ({ primaryKey }: EntityType): string => namesOf(primaryKey).join(', ') || 'none';
  const about = nameOf(type);
  const message = `The primary key of ${about} changes from (${keyText(old)}) to (${keyText(type)}). Say that no row has a null or a duplicate in the new key.`;
  const oldKey = old.primaryKey.flatMap((property) => matching.properties.newOf(property) ?? []);
  return [{ about, message, subjects: [type, ...type.primaryKey, ...oldKey] }];
}

function madeAbstract({ types }: Matching, type: EntityType): Risk[] {
  const old = types.oldOf(type);
  if (!type.isAbstract || old?.discriminatorValue === undefined) return [];
  const message = `${type.name} becomes abstract, so no row can be of that class alone. Say that there are no such rows.`;
  return [{ about: type.name, message, subjects: [type] }];
}

function severalLinks(matching: Matching, link: Link): Risk[] {
  if (!narrowsToOne(matching, link)) return [];
  const { relationship, ends, holder } = link;
  const about = relationship!.isOwnership ? nameOf(holder) : nameOfLink(link);
  const [one, many] = relationship!.isOwnership ? [ends[1], ends[0]] : ends;
  const message = `Each ${one.type.name} can now have only one ${many.type.name}, through ${about}. Say that no row has two.`;
  return [{ about, message, subjects: [holder, ...relationship!.foreignKey.flatMap(withNavigations)] }];
}

function otherPrincipal(matching: Matching, answers: Answers, link: Link): Risk[] {
  const replacement = replacementOf(matching, link);
  if (!replacement || isDropped(link, answers)) return [];
  const about = nameOfLink(matching.newLinks.of(replacement));
  const message =
    `${about} refers to ${replacement.principal.name}, but its foreign key holds keys of ${link.relationship!.principal.name}. ` +
    'Say that they are right as they are, with no row left without a match, or drop them.';
  const subjects = replacement.foreignKey.flatMap(withNavigations);
  return [{ about, message, subjects, dependsOn: [replacement.principal], drop: nameOf(memberOfLink(link)) }];
}

function replacedByComputed({ properties }: Matching): Question[] {
  const replaced = [...properties].filter(
    ([old, property]) => old.computedColumnSql === undefined && property.computedColumnSql !== undefined,
  );
  return replaced.map(([old]) => ({
    about: nameOf(old),
    message: `${nameOf(old)} becomes a computed column. May its stored values be dropped?`,
    choices: [{ drop: nameOf(old) }],
  }));
}
