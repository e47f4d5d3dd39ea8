import { didYouMean } from '../util/nearest-name';
import { listed } from '../util/text';
import { isObject } from '../util/type-guards';
import { MigrationError } from './errors';

/** A mistyped option, such as `target` for `to`, must not be ignored. */
export function checkOptions(call: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) {
    throw new MigrationError('invalid-option', `${call} needs an object with the options ${listed(known)}.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const message = `${call} has no option called ${unknown}.${didYouMean(unknown, known)} Its options are ${listed(known)}.`;
  throw new MigrationError('invalid-option', message);
}
