import { ownColumnsOf, type EntityType } from '../../../model';
import { isKeptAsLink } from '../../match/existing-rows';
import { lostPayloadOf } from '../../match/join-payload';
import type { Link } from '../../match/links';
import { isType, nameOf, nameOfLink } from '../../match/names';
import type { StepList } from './step-list';

export function describeDrops(list: StepList, old: EntityType): void {
  const { matching } = list;
  const name = nameOf(old);
  if (!matching.types.newOf(old) && !old.isJoinEntity) {
    const data = old.isAbstract ? '' : old.isOwned ? ', with its values' : ', with its rows';
    list.add('drop', name, `Drop ${name}${data}.`);
  }
  // Owned objects and other types' relationships get their steps where they are declared.
  const payload = lostPayloadOf(matching, old).filter((each) => !isType(each) && each.declaringType === old);
  for (const about of payload.map(nameOf)) list.add('drop', about, `Drop ${about}, with its values.`);
  if (matching.heirsOf(old).length === 0) return;
  for (const property of ownColumnsOf(old)) {
    if (matching.properties.newOf(property) || (property.isShadow && property.isForeignKey)) continue;
    const about = nameOf(property);
    if (isKeptAsLink(matching, property)) {
      list.add('change', about, `Remove ${about}. Its links are kept.`);
    } else list.add('drop', about, `Drop ${about}, with its values.`);
  }
}

export function describeDroppedLink(list: StepList, link: Link): void {
  const { matching } = list;
  const { relationship, holder } = link;
  if (matching.newLinkOf(link) || relationship?.isOwnership) return;
  if (relationship && (holder.isJoinEntity || matching.heirsOf(holder).length === 0)) return;
  const name = nameOfLink(link);
  const keepsValues =
    relationship?.foreignKey.every((each) => matching.properties.newOf(each)) ?? matching.types.newOf(holder);
  if (keepsValues) {
    list.add('change', name, `Remove the relationship ${name}. The values of its keys stay.`);
  } else list.add('drop', name, `Drop ${name}, with its links.`);
}
