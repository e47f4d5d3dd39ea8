import { isKindOf, isProperty, ownColumnsOf, type EntityType, type Property } from '../../model';
import type { Answers } from '../match/answers';
import { isKeptAsLink, mayHaveRows } from '../match/existing-rows';
import { lostPayloadOf } from '../match/join-payload';
import type { Link } from '../match/links';
import { canBeSameEnd, isDropped } from '../match/match-links';
import { canMoveTo } from '../match/match-properties';
import type { Matching } from '../match/matching';
import { memberOfLink, nameOf, relationshipsUsing, type ModelPart } from '../match/names';
import type { Question } from '../migration';

const MOST_RENAMES = 8;

/** Something with data that the new model does not have. */
interface Removal {
  readonly part: ModelPart;
  /** What would be lost, such as "its rows". */
  readonly data: string;
  /** The new parts that it may have become, likeliest first. */
  readonly candidates: readonly ModelPart[];
}

export interface RemovalQuestions {
  readonly questions: Question[];
  /** The new parts that may turn out to be old ones. Questions about them must wait. */
  readonly undecided: ReadonlySet<ModelPart>;
}

/** Asks whether each part that is gone was renamed or may be dropped. */
export function askAboutRemovals(matching: Matching, answers: Answers): RemovalQuestions {
  const types = removedTypes(matching, answers);
  const taken = answers.renames.flatMap(({ after }) => after);
  const removals = [
    ...types,
    ...removedLinks(matching, answers),
    ...removedProperties(matching, answers),
    ...removedPayloads(matching, answers),
  ].map((removal) => ({
    ...removal,
    candidates: removal.candidates.filter((each) => !taken.includes(each)),
  }));
  const firstChoices = new Set<ModelPart>();
  const questions = removals.map((removal) => questionAbout(removal, firstChoices, matching));
  return { questions, undecided: new Set(removals.flatMap(({ candidates }) => candidates)) };
}

function questionAbout(
  { part, data, candidates }: Removal,
  firstChoices: Set<ModelPart>,
  matching: Matching,
): Question {
  const about = nameOf(part);
  // Taking the first choice of every question must not rename two parts to one.
  const likeliest = candidates.find((each) => !firstChoices.has(each));
  if (likeliest) firstChoices.add(likeliest);
  const others = candidates.filter((each) => each !== likeliest).slice(0, MOST_RENAMES - 1);
  const rename = (to: ModelPart): { rename: string; to: string } => ({ rename: about, to: nameOf(to) });
  const choices = likeliest
    ? [rename(likeliest), ...others.map(rename), { drop: about }]
    : [{ drop: about }, ...others.map(rename)];
  const what = matching.after.findEntityType(about)
    ? 'now belongs to another table, and relata cannot move its rows'
    : 'is no longer in the model';
  const message = `${about} ${what}. ${candidates.length > 0 ? 'Was it renamed, or may' : 'May'} ${data} be dropped?`;
  return { about, message, choices };
}

function removedTypes(matching: Matching, answers: Answers): Removal[] {
  const { before, after, types } = matching;
  const removed = before.entityTypes.filter((type) => !types.newOf(type) && holdsData(matching, type));
  if (removed.length === 0) return [];
  const added = after.entityTypes.filter((type) => !types.oldOf(type) && !type.isJoinEntity);
  const dropped = before.entityTypes.filter((type) => answers.drops.has(type));
  return removed
    .filter((type) => !answers.noRows.has(type) && !dropped.some((each) => isKindOf(type, each)))
    .map((type) => ({
      part: type,
      data: type.isOwned
        ? 'its values'
        : matching.tables.newOf(type.rootType)
          ? 'its rows, with all that deleting them reaches,'
          : 'its rows',
      candidates: mostAlikeFirst(
        type,
        added.filter((each) => couldBecome(matching, type, each)),
      ),
    }));
}

function holdsData(matching: Matching, type: EntityType): boolean {
  if (type.isJoinEntity || type.isAbstract) return false;
  if (!type.ownership) return true;
  if (matching.heirsOf(type.ownership.principal).length === 0) return false;
  const columns = ownColumnsOf(type);
  const hasMoved = (property: Property): boolean => matching.properties.newOf(property) !== undefined;
  return !columns.some(hasMoved) || columns.some((each) => !hasMoved(each) && !isBookkeeping(each));
}

function isBookkeeping({ isKey, isForeignKey, generation }: Property): boolean {
  return isKey && (isForeignKey || generation !== undefined);
}

function couldBecome(matching: Matching, before: EntityType, after: EntityType): boolean {
  if (after.isAbstract || (before.name === after.name && !before.isOwned)) return false;
  if (before.ownership && after.ownership) {
    return matching.becomes(before.ownership.principal, after.ownership.principal);
  }
  if (before.isOwned || after.isOwned) return false;
  const { tables } = matching;
  const table = tables.newOf(before.rootType);
  return table ? table === after.rootType : !tables.oldOf(after.rootType);
}

function mostAlikeFirst(type: EntityType, candidates: readonly EntityType[]): EntityType[] {
  const likeness = (other: EntityType): number =>
    type.properties.filter(({ name }) => other.findProperty(name)).length - other.properties.length / 1000;
  return candidates.toSorted((a, b) => likeness(b) - likeness(a));
}

function removedLinks(matching: Matching, answers: Answers): Removal[] {
  const removed = matching.oldLinks.all.filter(
    (link) => losesLinks(matching, link) && !isDropped(link, answers),
  );
  return removed.map((link) => {
    const named = memberOfLink(link);
    const member = isProperty(named)
      ? link.relationship!.foreignKey.find((each) => !matching.properties.newOf(each))!
      : named;
    const end = link.ends.find(({ navigation }) => navigation === member);
    const ends = matching.newLinks.all.flatMap(({ ends }) => ends);
    const navigations = end
      ? ends.filter((each) => canBeSameEnd(matching, end, each)).flatMap(({ navigation }) => navigation ?? [])
      : [];
    const joinClasses = link.relationship ? [] : joinClassesFor(matching, link);
    // A join with no class is renamed under its own name, if it becomes a class with no skip navigations.
    if (navigations.length === 0 && joinClasses.length > 0) {
      return { part: link.holder, data: 'its links', candidates: joinClasses };
    }
    return {
      part: member,
      data: 'its links',
      candidates: end ? navigations : candidatesFor(matching, member as Property),
    };
  });
}

function joinClassesFor(matching: Matching, { ends }: Link): EntityType[] {
  return matching.after.entityTypes.filter(
    (type) =>
      !matching.types.oldOf(type) &&
      !type.isOwned &&
      !type.isJoinEntity &&
      !type.discriminator &&
      ends.every((end) => type.relationships.some(({ principal }) => matching.becomes(end.type, principal))),
  );
}

/** Whether a link is gone although the rows at both of its ends stay. */
function losesLinks(matching: Matching, link: Link): boolean {
  const { relationship, holder, ends } = link;
  if (matching.newLinkOf(link) || ends.some(({ type }) => matching.heirsOf(type).length === 0)) return false;
  if (!relationship) return holder.isJoinEntity && !matching.types.newOf(holder);
  return (
    !relationship.isOwnership &&
    relationship.foreignKey.some((property) => !matching.properties.newOf(property))
  );
}

function removedProperties(matching: Matching, answers: Answers): Removal[] {
  return matching.before.entityTypes.flatMap((type) => {
    const removed = ownColumnsOf(type).filter((property) => !matching.properties.newOf(property));
    if (removed.length === 0 || matching.heirsOf(type).length === 0) return [];
    return removed
      .filter((property) => !answers.drops.has(property) && losesValues(matching, property))
      .map((property) => ({
        part: property,
        data: 'its values',
        candidates: candidatesFor(matching, property),
      }));
  });
}

/** A many-to-many that keeps its links has no question of its own, so its join's other values need one. */
function removedPayloads(matching: Matching, { drops }: Answers): Removal[] {
  return matching.oldLinks.all
    .filter((link) => !link.relationship && matching.newLinkOf(link) && !drops.has(link.holder))
    .flatMap(({ holder }) => lostPayloadOf(matching, holder))
    .filter((part) => !drops.has(part))
    .map((part) => ({ part, data: 'its values', candidates: [] }));
}

function losesValues(matching: Matching, property: Property): boolean {
  const { declaringType, isShadow, generation, computedColumnSql } = property;
  if (computedColumnSql !== undefined || isKeptAsLink(matching, property)) return false;
  if (isShadow && (property === declaringType.discriminator || generation === 'ordinal')) return false;
  // A foreign key goes with its relationship, which has a question of its own.
  return relationshipsUsing(property).length === 0;
}

function candidatesFor(matching: Matching, old: Property): Property[] {
  const isNew = (property: Property): boolean =>
    !matching.properties.oldOf(property) &&
    property.computedColumnSql === undefined &&
    property.isForeignKey === old.isForeignKey &&
    !(property.isShadow && property === property.declaringType.discriminator);
  const isNear = (type: EntityType): boolean => type.isOwned || mayHaveRows(matching, type);
  const likeness = (property: Property): number =>
    4 * Number(property.column === old.column) +
    2 * Number(property.type === old.type) +
    Number(property.declaringType === matching.types.newOf(old.declaringType));
  return matching.after.entityTypes
    .flatMap((type) =>
      ownColumnsOf(type).filter((each) => isNew(each) && canMoveTo(matching, old, each) && isNear(type)),
    )
    .sort((a, b) => likeness(b) - likeness(a));
}
