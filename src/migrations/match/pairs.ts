/** Ties parts of the old model to parts of the new, one to one. */
export class Pairs<Part> {
  constructor(
    private readonly forward = new Map<Part, Part>(),
    private readonly backward = new Map<Part, Part>(),
  ) {}

  newOf(before: Part | undefined): Part | undefined {
    return this.forward.get(before!);
  }

  oldOf(after: Part | undefined): Part | undefined {
    return this.backward.get(after!);
  }

  /** Pairs the two, unless either is paired already. Returns whether they are now a pair. */
  add(before: Part, after: Part): boolean {
    if (this.forward.has(before) || this.backward.has(after)) return this.forward.get(before) === after;
    this.forward.set(before, after);
    this.backward.set(after, before);
    return true;
  }

  remove(before: Part): void {
    this.backward.delete(this.forward.get(before)!);
    this.forward.delete(before);
  }

  reversed(): Pairs<Part> {
    return new Pairs(this.backward, this.forward);
  }

  [Symbol.iterator](): Iterator<[before: Part, after: Part]> {
    return this.forward[Symbol.iterator]();
  }
}
