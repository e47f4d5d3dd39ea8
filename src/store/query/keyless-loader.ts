// A row with no key cannot be tracked, so each becomes a new object. The entities that it includes are tracked as usual.
import type { Navigation, RowObject } from '../../model';
import { keyInRow, ObjectBuilder, type LoadedRows, type StoredRow } from '../../tracking';
import { isObject } from '../../util/type-guards';
import type { Loaders } from './loading';
import { appliesTo, type Include, type Selection } from './parse/query';
import { ReadColumns, type Link } from './read/read-columns';
import { distinctKeysIn, keyIn } from './read/row-keys';
import type { RawRow } from './select-list';
import { MAIN } from './select/select-builder';

export async function loadKeyless(
  loaders: Loaders,
  tracked: LoadedRows,
  selection: Selection,
  includes: readonly Include[],
): Promise<object[]> {
  const { context, selects } = loaders;
  const reader = context.readerOf(selection.type);
  const properties = reader.codecs.map(({ mapping }) => mapping.property);
  const columns = new ReadColumns(context, selection.type, { properties, counts: [], includes });
  const rows = await selects.rows(selection, columns.projection);

  const principals = new Map<unknown, (row: RawRow) => object | undefined>();
  for (const link of columns.links) {
    const { navigation } = link.include;
    const dependents = rows.filter((row) => appliesTo(columns.layoutOf(row), link.include));
    const byKey = await loadPrincipals(loaders, tracked, link, dependents);
    principals.set(navigation, (row) => byKey.get(keyIn(row, link.key)));
  }
  return reader
    .read(rows, reader.selectList(MAIN).names)
    .map((stored, position) =>
      objectOf(stored, (navigation) => principals.get(navigation)?.(rows[position]!)),
    );
}

/** The entities that the rows refer to, by their key. */
async function loadPrincipals(
  { rows, navigations }: Loaders,
  tracked: LoadedRows,
  { include: { navigation, selection, output }, key }: Link,
  dependents: readonly RawRow[],
): Promise<Map<unknown, object>> {
  const stored = await rows.selectPrincipals(
    navigation as Navigation,
    selection,
    distinctKeysIn(dependents, key),
  );
  const entries = tracked.track(stored);
  await navigations.loadOwned(entries);
  await navigations.include(entries, output.includes);
  const keyOf = ({ layout, values }: StoredRow): unknown =>
    keyInRow(layout.principalEndOf(navigation.relationship)!.slots, values);
  return new Map(stored.map((row, position) => [keyOf(row), entries[position]!.entity]));
}

/** A reference that is not included is null, as it is on an entity. */
function objectOf(
  { layout, values }: StoredRow,
  principalIn: (navigation: object) => object | undefined,
): object {
  const object = new ObjectBuilder(layout, values).create(layout.objects[0]!);
  for (const { rowObject, navigation } of layout.outgoingNavigations) {
    const holder = objectAt(object, rowObject);
    if (isObject(holder)) navigation.setValue(holder, principalIn(navigation) ?? null);
  }
  return object;
}

function objectAt(root: object, { owner }: RowObject): unknown {
  if (!owner) return root;
  const holder = objectAt(root, owner.rowObject);
  return isObject(holder) ? owner.navigation.getValue(holder) : undefined;
}
