import { byConvention } from '../../declare';
import type { PropertyDraft, TypeDraft } from '../drafts';
import {
  abstractTypeHasNoSubclass,
  discriminatorNameIsTaken,
  discriminatorValueOfWrongType,
  onlyRootCanSet,
  typesShareDiscriminatorValue,
} from '../problems/types';
import { addShadowProperty } from '../property-drafts';
import type { Resolution } from '../resolution';
import { findMemberInAnyCase, withDescendants } from '../type-drafts';

const DEFAULT_NAME = 'discriminator';
const TELLS_ROWS_APART = byConvention(true, 'it is the discriminator');

/**
 * The types of a hierarchy share one table, so it gets a discriminator: a required property that says which
 * type each row is.
 */
export function createDiscriminators(resolution: Resolution): void {
  for (const type of resolution.types) {
    const { discriminator, isAbstract } = type.settings;
    if (isAbstract?.value && type.derived.length === 0) resolution.report(abstractTypeHasNoSubclass(type));
    if (type.base && discriminator) {
      resolution.report(onlyRootCanSet(type, 'discriminator', discriminator.reason));
    }
    if (type.base || (type.derived.length === 0 && !discriminator)) continue;

    type.discriminator = findOrAddDiscriminator(resolution, type);
    if (type.discriminator) assignValues(resolution, type, type.discriminator);
  }
}

function findOrAddDiscriminator(resolution: Resolution, root: TypeDraft): PropertyDraft | undefined {
  const name = root.settings.discriminator?.value ?? DEFAULT_NAME;
  const member = findMemberInAnyCase(root, name);
  if (member?.kind === 'property') return member;
  if (member?.kind === 'broken') return undefined;
  const taker = withDescendants(root).find((type) => findMemberInAnyCase(type, name));
  if (!taker) return addShadowProperty(root, name, 'unknown');
  resolution.report(discriminatorNameIsTaken(taker, name), root);
  return undefined;
}

function assignValues(resolution: Resolution, root: TypeDraft, discriminator: PropertyDraft): void {
  const concreteTypes = withDescendants(root).filter((type) => !type.settings.isAbstract?.value);
  const isNumeric = concreteTypes.some((type) => typeof type.settings.discriminatorValue?.value === 'number');
  if (discriminator.type === 'unknown') discriminator.type = isNumeric ? 'int' : 'string';
  if (discriminator.family === 'number') discriminator.type = 'int';
  discriminator.family = undefined;
  discriminator.required = TELLS_ROWS_APART;

  const typesByValue = new Map<unknown, TypeDraft>();
  for (const type of concreteTypes) {
    const value = type.settings.discriminatorValue?.value ?? type.name;
    const rival = typesByValue.get(value);
    if (discriminator.type !== (typeof value === 'number' ? 'int' : 'string')) {
      resolution.report(discriminatorValueOfWrongType(type, discriminator, value));
    } else if (rival && rival.name !== type.name) {
      resolution.report(typesShareDiscriminatorValue(type, rival, value));
    }
    typesByValue.set(value, type);
    type.discriminatorValue = value;
  }
}
