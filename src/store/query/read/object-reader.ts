import type { Property, RowLayout } from '../../../model';
import { getOrAdd } from '../../../util/collections';
import { writeMember } from '../../../util/members';
import { fromDbValue } from '../../../values/db-value';
import { isOptionalOwned, propertiesInside, staysInRow } from '../members';
import { appliesTo, type Include, type Output } from '../parse/query';
import { readValue, type RawRow } from '../select-list';
import type { ReadColumns } from './read-columns';

export type PlainObject = Record<string, unknown>;

/** Gives the value that a row has for an included navigation to other rows. */
export type RelatedValue = (row: RawRow) => unknown;

/** Makes the value of one member from a row. */
interface MemberReader {
  readonly name: string;
  readonly read: (row: RawRow) => unknown;
}

/** Makes the plain objects for the rows of one statement. Each call makes new objects, so a result is always a tree. */
export class ObjectReader {
  readonly #byClass = new Map<RowLayout, readonly MemberReader[]>();

  constructor(
    private readonly columns: ReadColumns,
    private readonly output: Output,
    private readonly related: ReadonlyMap<Include, RelatedValue>,
  ) {}

  read(row: RawRow): PlainObject {
    const layout = this.columns.layoutOf(row);
    return objectOf(getOrAdd(this.#byClass, layout, this.#membersOfClass), row);
  }

  readonly #membersOfClass = (layout: RowLayout): MemberReader[] => this.#membersOf(layout, this.output);

  #membersOf(layout: RowLayout, { properties, includes, counts }: Output): MemberReader[] {
    const members: MemberReader[] = [];
    for (const property of properties) {
      if (layout.slotOf(property)) members.push(this.#propertyReader(property));
    }
    for (const include of includes) {
      const { navigation } = include;
      if (!appliesTo(layout, include)) continue;
      const read = staysInRow(navigation) ? this.#readerInRow(layout, include) : this.related.get(include)!;
      members.push({ name: navigation.name, read });
    }
    if (counts.length === 0) return members;
    const countReaders = counts
      .filter((count) => appliesTo(layout, count))
      .map((count): MemberReader => {
        const column = this.columns.nameOfCount(count);
        return { name: count.navigation.name, read: (row) => Number(row[column]) };
      });
    return [...members, { name: '$count', read: (row) => objectOf(countReaders, row) }];
  }

  #propertyReader(property: Property): MemberReader {
    const { codec, name: column } = this.columns.columnOf(property);
    return { name: property.name, read: (row) => fromDbValue(property, readValue(codec, row[column])) };
  }

  /** An optional owned object exists if at least one of its columns is not null. */
  #readerInRow(layout: RowLayout, { navigation, output }: Include): RelatedValue {
    const members = this.#membersOf(layout, output);
    if (!isOptionalOwned(navigation)) return (row) => objectOf(members, row);
    const names = propertiesInside(navigation.target).map((property) => this.columns.columnOf(property).name);
    return (row) => (names.some((name) => row[name] !== null) ? objectOf(members, row) : null);
  }
}

function objectOf(members: readonly MemberReader[], row: RawRow): PlainObject {
  const object: PlainObject = {};
  for (const { name, read } of members) writeMember(object, name, read(row));
  return object;
}
