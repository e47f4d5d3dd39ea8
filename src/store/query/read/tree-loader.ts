import { append } from '../../../util/collections';
import { invalidQuery } from '../../errors';
import { appliesTo, type Include, type Output, type Query } from '../parse/query';
import type { RawRow } from '../select-list';
import type { SelectRunner } from '../select-runner';
import { ObjectReader, type PlainObject, type RelatedValue } from './object-reader';
import { parentKeyColumnsOf, ReadColumns, type Link } from './read-columns';
import { distinctKeysIn, keyIn } from './row-keys';

/**
 * A tree repeats a row for each path to it, so an include that goes back and forth, such as `posts.blog.posts`,
 * multiplies its size at each turn. A result may have this many objects, or that many for each row that was loaded.
 */
const MOST_OBJECTS = { always: 1_000_000, forEachRow: 100 };

/** Loads rows as trees of plain objects, with one statement for each step of the include tree. It tracks nothing. */
export class TreeLoader {
  #rowCount = 0;
  #objectCount = 0;

  constructor(private readonly selects: SelectRunner) {}

  async read({ selection, output }: Query): Promise<PlainObject[]> {
    const columns = new ReadColumns(this.selects.context, selection.type, output);
    return this.treesOf(await this.selects.rows(selection, columns.projection), columns, output);
  }

  /** Loads what the rows include, and makes their trees. */
  async treesOf(rows: readonly RawRow[], columns: ReadColumns, output: Output): Promise<PlainObject[]> {
    const reader = await this.#readerFor(rows, columns, output);
    return rows.map((row) => reader.read(row));
  }

  async #readerFor(rows: readonly RawRow[], columns: ReadColumns, output: Output): Promise<ObjectReader> {
    this.#rowCount += rows.length;
    const related = new Map<Include, RelatedValue>();
    for (const link of columns.links) {
      const parents = rows.filter((row) => appliesTo(columns.layoutOf(row), link.include));
      if (parents.length > 0) related.set(link.include, await this.#loadRelated(parents, link));
    }
    return new ObjectReader(columns, output, related);
  }

  async #loadRelated(parents: readonly RawRow[], { include, key }: Link): Promise<RelatedValue> {
    const { navigation, selection, output } = include;
    const { context } = this.selects;
    const columns = new ReadColumns(context, selection.type, output);
    const rows = await this.selects.relatedRows(
      navigation,
      selection,
      columns.projection,
      distinctKeysIn(parents, key),
    );
    const reader = await this.#readerFor(rows, columns, output);

    const parentKey = parentKeyColumnsOf(context, navigation);
    const byParent = new Map<unknown, RawRow[]>();
    for (const row of rows) append(byParent, keyIn(row, parentKey), row);
    return (parent) => {
      const own = byParent.get(keyIn(parent, key));
      if (!own) return navigation.isCollection ? [] : null;
      this.#countObjects(own.length);
      return navigation.isCollection ? own.map((row) => reader.read(row)) : reader.read(own[0]!);
    };
  }

  #countObjects(count: number): void {
    this.#objectCount += count;
    const most = Math.max(MOST_OBJECTS.always, MOST_OBJECTS.forEachRow * this.#rowCount);
    if (this.#objectCount <= most) return;
    throw invalidQuery(
      `The include tree repeats its rows so often that the result would have more than ${most.toLocaleString('en')} objects. Give the included collections a limit, or include fewer steps.`,
    );
  }
}
