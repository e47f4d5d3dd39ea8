import type { TargetOf } from '../../declare';
import type { KeyPart } from '../query/types/options';

/** One target of `link` or `unlink`: an entity, or its key. A composite key is an array, in the key's order. */
export type LinkTarget<Target> = Target | KeyPart | readonly KeyPart[];

/** The targets for the many-to-many collection `Name` of `T`. An argument may also be an array of targets. */
export type LinkTargets<T, Name> = (
  LinkTarget<TargetOf<T[Name & keyof T]>> | readonly LinkTarget<TargetOf<T[Name & keyof T]>>[]
)[];
