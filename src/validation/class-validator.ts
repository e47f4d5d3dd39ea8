import type * as ClassValidator from 'class-validator';

declare function require(name: 'class-validator'): typeof ClassValidator;

let loaded: typeof ClassValidator | undefined;

/** The package takes longer to load than all of relata, so it is loaded only when a class has one of its rules. */
export function classValidator(): typeof ClassValidator {
  return (loaded ??= require('class-validator'));
}
