import {
  declaredBy,
  isPlainPart,
  partText,
  type EntityType,
  type Index,
  type IndexPart,
  type Property,
} from '../../../model';
import { isDefined } from '../../../util/type-guards';
import type { Matching } from '../../match/matching';
import { nameOf, titleOfAll } from '../../match/names';
import type { StepList } from './step-list';

/** An alternate key or an index. */
interface KeyOrIndex {
  /** Such as `key`, or `unique index (where live)`. */
  readonly kind: string;
  readonly name: string;
  readonly parts: readonly Partial<IndexPart>[];
}

export function compareKeysAndIndexes(list: StepList, old: EntityType, type: EntityType): void {
  const remaining = keysAndIndexesOf(old);
  for (const constraint of keysAndIndexesOf(type)) {
    const { kind, name } = constraint;
    const position = remaining.findIndex((each) => isSame(list.matching, each, constraint));
    const [same] = position < 0 ? [] : remaining.splice(position, 1);
    if (same?.name === name) continue;
    const about = subjectOf(type, constraint);
    if (same) {
      list.add('rename', about, `Rename the ${kind} ${same.name} to ${name}.`);
      continue;
    }
    const { parts } = constraint;
    const on = parts.every(isPlainPart) ? about : `${nameOf(type)} (${parts.map(partText).join(', ')})`;
    list.add('add', about, `Add the ${kind} ${name} on ${on}.`);
    // An expression may read any column.
    for (const property of propertiesOf(constraint) ?? type.properties) list.touchProperty(property);
  }
  for (const gone of remaining) {
    list.add('change', subjectOf(old, gone), `Remove the ${gone.kind} ${gone.name}.`);
  }
}

export function compareChecks(list: StepList, old: EntityType, type: EntityType): void {
  const name = nameOf(type);
  const checksOf = (each: EntityType): string[] =>
    declaredBy(each, 'checkConstraints').map((check) => `${check.name} (${check.sql})`);
  const [oldChecks, checks] = [checksOf(old), checksOf(type)];
  for (const check of checks.filter((each) => !oldChecks.includes(each))) {
    list.add('add', name, `Add the check ${check} to ${name}.`, type, ...type.properties);
  }
  for (const check of oldChecks.filter((each) => !checks.includes(each))) {
    list.add('change', name, `Remove the check ${check} from ${name}.`);
  }
}

function keysAndIndexesOf(type: EntityType): KeyOrIndex[] {
  const alternateKeys = declaredBy(type, 'keys').slice(1);
  return [
    ...alternateKeys.map(({ name, properties }) => ({
      kind: 'key',
      name,
      parts: properties.map((property) => ({ property })),
    })),
    ...declaredBy(type, 'indexes').map((index) => ({ ...index, kind: kindOfIndex(index) })),
  ];
}

function kindOfIndex({ isUnique, method, filter }: Index): string {
  return [isUnique && 'unique', method, 'index', filter && `(where ${filter})`].filter(Boolean).join(' ');
}

function isSame({ properties }: Matching, old: KeyOrIndex, constraint: KeyOrIndex): boolean {
  const isSamePart = (part: Partial<IndexPart>, position: number): boolean => {
    const { property, sql, descending, operatorClass } = constraint.parts[position]!;
    const newProperty = part.property && properties.newOf(part.property);
    return (
      newProperty === property &&
      part.sql === sql &&
      part.descending === descending &&
      part.operatorClass === operatorClass
    );
  };
  return (
    old.kind === constraint.kind &&
    old.parts.length === constraint.parts.length &&
    old.parts.every(isSamePart)
  );
}

/** It is `undefined` if a part is an expression. */
function propertiesOf({ parts }: KeyOrIndex): Property[] | undefined {
  const properties = parts.map(({ property }) => property);
  return properties.every(isDefined) ? properties : undefined;
}

function subjectOf(type: EntityType, constraint: KeyOrIndex): string {
  const properties = propertiesOf(constraint);
  return properties ? titleOfAll(properties) : nameOf(type);
}
