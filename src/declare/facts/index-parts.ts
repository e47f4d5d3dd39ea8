import type { IndexPartData } from '../../model';
import { isPlainObject } from '../../util/type-guards';
import { checkArgument, checkOptions, recordInvalidArgument, type DeclarationSite } from './arguments';
import { withSameSource, type Setting } from './setting';

/**
 * A part of an index that is more than a property's name. It has either `property`, or `sql` for an expression, which
 * names columns and is written into the schema unchanged.
 *
 * @example
 * ```ts
 * @Index([{ property: 'at', descending: true }, { sql: 'lower(email)' }])
 * ```
 */
export type IndexPartOptions<Name = string> = (
  | { readonly property: Name; readonly sql?: undefined }
  | { readonly sql: string; readonly property?: undefined }
) & {
  readonly descending?: boolean;
  /** An operator class of PostgreSQL, such as `gin_trgm_ops`. */
  readonly operatorClass?: string;
};

const OPTIONS = ['property', 'sql', 'descending', 'operatorClass'] as const;

/** Reads the parts that an index was given. If any is wrong, it records a mistake and returns `undefined`. */
export function readIndexParts(
  place: DeclarationSite,
  given: Setting<readonly unknown[]>,
): Setting<IndexPartData[]> | undefined {
  const mistakesBefore = place.facts.mistakes.length;
  const parts = given.value.map((part): IndexPartData =>
    isPlainObject(part) ? readPart(place, withSameSource(part, given)) : { property: part as string },
  );
  if (place.facts.mistakes.length > mistakesBefore) return undefined;
  const names = parts.filter(({ sql }) => sql === undefined).map(({ property }) => property);
  const hasOnlyExpressions = parts.length > 0 && names.length === 0;
  const isValid = hasOnlyExpressions || checkArgument(place, 'properties', withSameSource(names, given));
  return isValid ? withSameSource(parts, given) : undefined;
}

function readPart(place: DeclarationSite, given: Setting<IndexPartData>): IndexPartData {
  const call = `A part of ${given.reason}`;
  const part = checkOptions(place, call, given.value, OPTIONS);
  for (const option of OPTIONS.filter((each) => part[each] !== undefined)) {
    checkArgument(place, option, { ...given, value: part[option], reason: `'${option}' in ${given.reason}` });
  }
  const { property, sql, descending, operatorClass } = part;
  if ((property === undefined) === (sql === undefined)) {
    recordInvalidArgument(
      place,
      `${call} needs either property or sql, as in { property: 'at', descending: true } or { sql: 'lower(email)' }.`,
    );
  }
  return { property, sql, descending: descending || undefined, operatorClass };
}
