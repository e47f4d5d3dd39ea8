import type { Property } from '../../model';
import { shown } from '../../util/text';
import { invalidAnswer, type Answers, type ValueMaps } from '../match/answers';
import type { Matching } from '../match/matching';
import { nameOf } from '../match/names';
import type { PlannedStep } from '../migration';
import { hasOtherType } from './type-changes';

/** A step for each value that a `map` answer replaces. It throws for an answer that no stored value could need. */
export function stepsOfValueMaps({ properties }: Matching, { valueMaps }: Answers): PlannedStep[] {
  return [...valueMaps].flatMap(([property, map]) =>
    [...map].map(([from, to]): PlannedStep => {
      const about = nameOf(property);
      const problem = whyNeedless(properties.oldOf(property), property, from);
      if (problem) throw invalidAnswer({ map: about, from, to }, problem);
      return { kind: 'change', about, text: `Replace ${shown(from)} with ${shown(to)} in ${about}.` };
    }),
  );
}

function whyNeedless(
  old: Property | undefined,
  property: Property,
  value: string | number,
): string | undefined {
  if (!old) return 'names a new property, which has no values yet. If it was renamed, answer that as well.';
  if (hasOtherType(old, property)) {
    return 'names a property whose type changes. Add a new property, and fill it with SQL that reads the old one.';
  }
  if (old.values?.includes(value) === false) {
    return `matches nothing: ${shown(value)} was not allowed before either.`;
  }
  return undefined;
}

/** Going back, a value gets its old name again, unless it was merged with another. */
export function reversedValueMaps({ properties }: Matching, { valueMaps }: Answers): ValueMaps {
  return new Map(
    [...valueMaps].flatMap(([property, map]) => {
      const old = properties.oldOf(property)!;
      const renamed = renamedValues(old, map).map(([from, to]) => [to, from] as const);
      return renamed.length > 0 ? [[old, new Map(renamed)] as const] : [];
    }),
  );
}

/** The pairs whose new value was not allowed before, and replaces only one old value. */
export function renamedValues<Value extends string | number>(
  old: Property | undefined,
  map: ReadonlyMap<Value, Value>,
): [from: Value, to: Value][] {
  const targets = [...map.values()];
  return [...map].filter(
    ([, to]) => old?.values?.includes(to) === false && targets.indexOf(to) === targets.lastIndexOf(to),
  );
}
