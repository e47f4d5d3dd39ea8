import { rowLayoutOf, withDerivedTypes, type EntityType } from '../../model';
import { shown } from '../../util/text';
import { invalidQuery } from '../errors';
import { parseAllow } from '../query/parse/allowed-paths';
import type { Include } from '../query/parse/query';
import { isRecord } from '../query/query-arguments';
import type { Place } from './data-place';

export const MERGE_OPTIONS = ['include', 'allow', 'sent', 'raiseVersion', 'oneToOne', 'maxObjects'];

const USUAL_MOST_OBJECTS = 250_000;

/** The options of one merge, once they are checked. */
export interface MergeRules {
  /** What the options say about the data's root. */
  readonly root: Place;
  readonly raisesVersion: boolean;
  readonly editsOneToOne: boolean;
  readonly mostObjects: number;
}

/** `includes` is the parsed `include` option. */
export function mergeRulesOf(
  type: EntityType,
  includes: readonly Include[],
  options: Readonly<Record<string, unknown>>,
): MergeRules {
  const {
    allow,
    sent,
    raiseVersion = false,
    oneToOne = 'replace',
    maxObjects = USUAL_MOST_OBJECTS,
  } = options;
  const wrong = (name: string, expected: string): Error =>
    invalidQuery(`The option ${name} of merge() must be ${expected}, not ${shown(options[name])}.`);
  // A request with no body must not let every initializer through.
  if (Object.hasOwn(options, 'sent') && !isRecord(sent)) throw wrong('sent', "the request's body");
  if (typeof raiseVersion !== 'boolean') throw wrong('raiseVersion', 'true or false');
  if (oneToOne !== 'replace' && oneToOne !== 'edit') throw wrong('oneToOne', "'replace' or 'edit'");
  const isCount = Number.isSafeInteger(maxObjects) || maxObjects === Infinity;
  if (!isCount || (maxObjects as number) < 1) throw wrong('maxObjects', 'a whole number from 1 up');
  if (raiseVersion && !withDerivedTypes(type).some((each) => rowLayoutOf(each).versionSlot)) {
    throw invalidQuery(
      `merge() was given raiseVersion, but ${type.name} has no version. Give it a @Version() property.`,
    );
  }
  return {
    root: { path: type.name, includes, allow: parseAllow(type, allow), sent },
    raisesVersion: raiseVersion,
    editsOneToOne: oneToOne === 'edit',
    mostObjects: maxObjects as number,
  };
}
