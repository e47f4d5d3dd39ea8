import type { EntityType, Property } from '../../../model';

/** `optional becomes required; no default becomes default 0`. */
export function differences(before: readonly string[], after: readonly string[]): string {
  const changed = before.flatMap((fact, position) =>
    fact && after[position] && fact !== after[position] ? `${fact} becomes ${after[position]}` : [],
  );
  return changed.join('; ');
}

/** The facts that are worth saying of a new part: all but those such as `no default`. */
export function positiveFacts(facts: readonly string[]): string[] {
  return facts.filter((fact) => fact !== '' && !fact.startsWith('no '));
}

/** `collation C`, or `no collation`. */
export function optionalFact(setting: string, value: string | undefined): string {
  return value === undefined ? `no ${setting}` : `${setting} ${value}`;
}

export function commentFact({ comment }: EntityType | Property): string {
  return optionalFact('comment', comment && `'${comment}'`);
}
