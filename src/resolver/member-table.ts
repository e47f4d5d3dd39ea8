import { append, NONE } from '../util/collections';
import type { Named } from '../util/text';

/** A type's own members, found by their exact name or in any letter case. */
export class MemberTable<Member extends Named> {
  /** Of several members whose names differ only in case, this has the last. */
  readonly #byLowerName = new Map<string, Member>();
  /** The earlier ones. Few classes have any. */
  #caseTwins: Map<string, Member[]> | undefined;

  get isEmpty(): boolean {
    return this.#byLowerName.size === 0;
  }

  /** Whether two members may have names that differ only in case. */
  get hasCaseTwins(): boolean {
    return this.#caseTwins !== undefined;
  }

  /** A member of the same name is replaced. */
  add(member: Member): void {
    const lowerName = member.name.toLowerCase();
    const earlier = this.#byLowerName.get(lowerName);
    if (earlier) append((this.#caseTwins ??= new Map<string, Member[]>()), lowerName, earlier);
    this.#byLowerName.set(lowerName, member);
  }

  get(name: string): Member | undefined {
    const member = this.getInAnyCase(name);
    return member?.name === name ? member : undefined;
  }

  /** An exact match is preferred. */
  getInAnyCase(name: string): Member | undefined {
    const lowerName = name.toLowerCase();
    const last = this.#byLowerName.get(lowerName);
    return this.#caseTwins && last?.name !== name ? (this.#twinNamed(lowerName, name) ?? last) : last;
  }

  #twinNamed(lowerName: string, name: string): Member | undefined {
    return (this.#caseTwins?.get(lowerName) ?? NONE).findLast((twin) => twin.name === name);
  }
}
