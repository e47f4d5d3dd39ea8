import type { ColumnSlot, Property } from '../../model';
import { isObject } from '../../util/type-guards';
import { INVALID, sameDbValue, tryToDbValue } from '../../values/db-value';
import { Fingerprint } from './fingerprint';
import type { SnapshotValue } from './snapshot-value';

/**
 * What a member held when its column had `dbValue`. It is kept where converting the member would not give that value
 * back: a conversion may encrypt with a new nonce each time, a setter may trim text, and a column may hold more digits
 * than a `Date`. As long as the member is not edited, `dbValue` stands for it.
 */
export class MemberSnapshot {
  readonly #fingerprint: Fingerprint | undefined;

  /** `converted` is what converting `member` gave. It is needed only if `member` is an object. */
  constructor(
    private readonly property: Property,
    readonly dbValue: SnapshotValue,
    private readonly member: unknown,
    private readonly converted?: SnapshotValue,
  ) {
    this.#fingerprint = isObject(member) ? new Fingerprint(member) : undefined;
  }

  /** Whether the member still holds what it held. */
  matches(member: unknown): boolean {
    if (!this.#fingerprint || !isObject(member)) return Object.is(member, this.member);
    const looksTheSame = this.#fingerprint.equals(new Fingerprint(member));
    if (looksTheSame && !this.#fingerprint.mayHideState) return true;
    const converted = snapshotValueOf(this.property, member);
    if (converted !== INVALID && sameDbValue(converted, this.converted)) return true;
    if (!looksTheSame || member !== this.member) return false;
    // The object looks the same, but converts differently. Either its private state has changed, or the conversion
    // gives another result on every call. Converting it once more shows which.
    return converted === this.converted || !sameDbValue(converted, snapshotValueOf(this.property, member));
  }
}

/** `undefined` if converting the member gives `dbValue` back. */
export function snapshotIfNeeded(
  { property }: ColumnSlot,
  member: unknown,
  dbValue: SnapshotValue,
): MemberSnapshot | undefined {
  // A primitive is cheaper to keep than to convert.
  const converted = property.conversion && !isObject(member) ? INVALID : snapshotValueOf(property, member);
  const isNeeded = !sameDbValue(converted, dbValue) || (isObject(dbValue) && property.type !== 'binary');
  return isNeeded ? new MemberSnapshot(property, dbValue, member, converted) : undefined;
}

/** A conversion may throw for a value that it loaded. That must not stop a program that only reads the value. */
export function snapshotValueOf(property: Property, member: unknown): SnapshotValue {
  return member === undefined ? undefined : tryToDbValue(property, member);
}
