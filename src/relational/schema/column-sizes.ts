import {
  declaredBy,
  isBetweenRows,
  isBTree,
  storedPropertyOf,
  type EntityType,
  type Property,
} from '../../model';
import type { KeyLengthRule } from '../dialect';
import type { ColumnSize } from './mapped-table';

/** The room, in characters, that an index keeps for a column that is not a string. A UUID needs the most. */
const ROOM_FOR_OTHER_COLUMN = 9;

/**
 * Decides each column's length and precision. A foreign key takes those of the key that it refers to. A string
 * in a key or an index is given a length, if it has none and the database needs one.
 */
export class ColumnSizes {
  readonly #principalKeyParts = new Map<Property, Property>();
  readonly #origins = new Map<Property, Property>();
  readonly #keyLengths = new Map<Property, number>();

  /** `types` are all that have columns, table by table. */
  constructor(types: readonly EntityType[], keyLength: KeyLengthRule | undefined) {
    for (const type of types) this.#addForeignKeys(type);
    if (!keyLength) return;
    for (const type of types) {
      // A full-text index takes text of any length.
      const indexes = declaredBy(type, 'indexes')
        .filter(isBTree)
        .map(({ parts }) => parts.flatMap(({ property }) => property ?? []));
      for (const properties of [...declaredBy(type, 'keys').map((key) => key.properties), ...indexes]) {
        const origins = properties.map((property) => this.#originOf(storedPropertyOf(property)));
        this.#divideIndexLength(origins, keyLength);
      }
    }
  }

  of(property: Property): ColumnSize {
    const origin = this.#originOf(property);
    const { maxLength, precision, scale } = origin;
    return { precision, scale, maxLength: maxLength ?? this.#keyLengths.get(origin) };
  }

  #addForeignKeys(type: EntityType): void {
    for (const { foreignKey, principalKey } of declaredBy(type, 'relationships').filter(isBetweenRows)) {
      foreignKey.map(storedPropertyOf).forEach((property, position) => {
        if (this.#principalKeyParts.has(property)) return;
        this.#principalKeyParts.set(property, storedPropertyOf(principalKey[position]!));
      });
    }
  }

  /** Divides the room in one index equally among its columns that have no length. */
  #divideIndexLength(
    properties: readonly Property[],
    { preferred, perIndex = Infinity }: KeyLengthRule,
  ): void {
    const unsized = properties.filter(
      ({ type, isArray, maxLength }) => (type === 'string' || type === 'binary') && !isArray && !maxLength,
    );
    const others = properties.filter((property) => !unsized.includes(property));
    const used = others.reduce((sum, { maxLength }) => sum + (maxLength ?? ROOM_FOR_OTHER_COLUMN), 0);
    const share = Math.max(1, Math.floor((perIndex - used) / unsized.length));
    for (const property of unsized) {
      this.#keyLengths.set(property, Math.min(this.#keyLengths.get(property) ?? preferred, share));
    }
  }

  /** Follows a chain of foreign keys to the key at its end. */
  #originOf(property: Property): Property {
    const chain = new Set<Property>();
    let current = property;
    while (!this.#origins.has(current) && this.#principalKeyParts.has(current) && !chain.has(current)) {
      chain.add(current);
      current = this.#principalKeyParts.get(current)!;
    }
    const origin = this.#origins.get(current) ?? current;
    for (const step of chain) this.#origins.set(step, origin);
    return origin;
  }
}
