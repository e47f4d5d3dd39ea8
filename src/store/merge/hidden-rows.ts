// A session may track a row that its query filters hide, for example after deleting it softly. The client has not seen
// such a row, so the data cannot list it. A merge must neither match it nor take it to be left out.
import { isSkipNavigation, type NavigationBase, type SkipNavigation } from '../../model';
import { keyInRow, type Entry, type UnitOfWork } from '../../tracking';
import { groupBy } from '../../util/collections';
import { isDefined } from '../../util/type-guards';
import { appliesTo, type Include } from '../query/parse/query';
import type { RowLoader } from '../query/row-loader';
import { itemsOf } from './data-values';

/** Tells which of the tracked objects in a merge's navigations the session's query filters hide. */
export class HiddenRows {
  readonly #hidden = new Set<object>();

  constructor(private readonly unitOfWork: UnitOfWork) {}

  has(entity: object): boolean {
    return this.#hidden.has(entity);
  }

  /** The objects in a navigation that the client can have seen. */
  visibleItemsOf(navigation: NavigationBase, holder: object | undefined): object[] {
    return holder ? itemsOf(navigation, holder).filter((item) => !this.has(item)) : [];
  }

  hiddenItemsOf(navigation: NavigationBase, holder: object | undefined): object[] {
    return holder && this.#hidden.size > 0
      ? itemsOf(navigation, holder).filter((item) => this.has(item))
      : [];
  }

  /** The tracked join entities that put a target into a many-to-many collection. */
  joinsOf(navigation: SkipNavigation, holder: object, target: object): object[] {
    const joins = this.unitOfWork.findEntry(holder)?.targetsOf(navigation).joinsByTarget;
    return joins?.get(this.unitOfWork.findEntry(target)!)?.map(({ entity }) => entity) ?? [];
  }

  /** The stored entries that an include tree leads to from the root, with the join rows on the way. */
  entriesReachedFrom(root: object, includes: readonly Include[]): Entry[] {
    const reached = new Set<object>();
    this.#follow([root], includes, reached);
    const entries = [...reached].map((object) => this.unitOfWork.findEntry(object));
    return entries.filter(isDefined).filter(({ isNew }) => !isNew);
  }

  /** Asks the database which of these entries are hidden. */
  async lookUp(rows: RowLoader, entries: readonly Entry[]): Promise<void> {
    const { loadedRows } = this.unitOfWork;
    for (const [type, group] of groupBy(entries, (entry) => entry.type)) {
      const stored = await rows.selectByPrimaryKeys(
        type,
        group.map((entry) => loadedRows.storedKeyOf(entry)),
      );
      const visible = new Set(stored.map(({ layout, values }) => keyInRow(layout.primaryKey.slots, values)));
      for (const { entity, layout, original } of group) {
        if (!visible.has(keyInRow(layout.primaryKey.slots, original!))) this.#hidden.add(entity);
      }
    }
  }

  #follow(holders: readonly object[], includes: readonly Include[], reached: Set<object>): void {
    for (const include of includes) {
      const { navigation, output } = include;
      const items = new Set<object>();
      for (const holder of holders) {
        const entry = this.unitOfWork.findEntry(holder);
        if (entry && !appliesTo(entry.layout, include)) continue;
        for (const item of itemsOf(navigation, holder)) {
          items.add(item);
          reached.add(item);
          if (isSkipNavigation(navigation)) {
            this.joinsOf(navigation, holder, item).forEach((join) => reached.add(join));
          }
        }
      }
      this.#follow([...items], output.includes, reached);
    }
  }
}
