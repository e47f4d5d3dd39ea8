import { withDerivedTypes, type EntityType } from '../../model';
import type { Entry } from '../../tracking';
import { readMember } from '../../util/members';
import { listed, shown } from '../../util/text';
import { isMissing } from '../../util/type-guards';
import { refusal } from './data-values';

/** An existing object keeps its class. For a new one, the data's discriminator or its own class chooses a subclass. */
export function actualTypeOf(
  declared: EntityType,
  entry: Entry | undefined,
  data: object,
  path: string,
): EntityType {
  const { discriminator } = declared;
  if (!discriminator) return declared;
  const given = readMember(data, discriminator.name);
  const candidates = entry
    ? [entry.type]
    : withDerivedTypes(declared).filter(({ isAbstract }) => !isAbstract);
  const type = isMissing(given)
    ? (candidates.find((each) => each.class?.prototype === Object.getPrototypeOf(data)) ??
      entry?.type ??
      declared)
    : candidates.find(({ discriminatorValue }) => discriminatorValue === given);
  if (type && !type.isAbstract) return type;
  const values = listed(
    candidates.map(({ discriminatorValue }) => shown(discriminatorValue)),
    'or',
  );
  throw refusal(`${path}.${discriminator.name}`, `must be ${values}, not ${shown(given)}`);
}
