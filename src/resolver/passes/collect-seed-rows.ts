import { getOrAdd } from '../../util/collections';
import { isCollection, isMissing, isObject } from '../../util/type-guards';
import { valueKey } from '../../values/value-key';
import type { NavigationDraft, PropertyDraft, TypeDraft } from '../drafts';
import {
  seedHasNavigation,
  seedHasUnknownProperty,
  seedIsNoObject,
  seedLacksValue,
  seedOfAbstractType,
  seedRepeatsKey,
  seedSetsComputedColumn,
  seedValueIsNotAllowed,
} from '../problems/seeds';
import { isAllowedValue } from '../property-drafts';
import type { Resolution } from '../resolution';
import { allProperties, findMember } from '../type-drafts';

type Row = Map<string, unknown>;

interface PendingRow {
  readonly type: TypeDraft;
  readonly given: unknown;
  /** The values that an owned row gets from its owner's row. */
  readonly implied: Row;
}

/**
 * Collects the `hasData` rows. A row may set only properties, and must include its key and its required
 * values.
 */
export function collectSeedRows(resolution: Resolution): void {
  const pending: PendingRow[] = resolution.types.flatMap((type) =>
    type.facts.flatMap((facts) => facts.seedRows.map((given) => ({ type, given, implied: new Map() }))),
  );
  const keysByRoot = new Map<TypeDraft, Set<string>>();
  // Owned objects inside a row are appended to `pending`, so this loop reaches them too.
  for (const { type, given, implied } of pending) {
    const primaryKey = type.root.primaryKey?.properties;
    if (type.root.isIncomplete || !primaryKey) continue;
    if (!isObject(given)) resolution.report(seedIsNoObject(type, given));
    else if (type.settings.isAbstract?.value) resolution.report(seedOfAbstractType(type));
    else {
      const row = readRow(resolution, type, given, implied);
      const keys = getOrAdd(keysByRoot, type.root, () => new Set<string>());
      if (!row || !checkValues(resolution, type, row, keys)) continue;
      type.seedRows.push(row);
      for (const owned of ownedRowsIn(type, given, row)) pending.push(owned);
    }
  }
}

function readRow(resolution: Resolution, type: TypeDraft, given: object, implied: Row): Row | undefined {
  const row = new Map(implied);
  let isValid = true;
  for (const [name, value] of Object.entries(given)) {
    const member = findMember(type, name);
    if (value === undefined || member?.kind === 'ignored') continue;
    if (member?.kind === 'property') {
      row.set(name, value);
      if (member.settings.computedColumnSql) resolution.report(seedSetsComputedColumn(type, member));
      else if (!isAllowedValue(member, value)) resolution.report(seedValueIsNotAllowed(type, member, value));
    } else if (member?.kind !== 'navigation') {
      resolution.report(seedHasUnknownProperty(type, name));
      isValid = false;
    } else if (itemsOf(value).length > 0 && !member.relationship?.isOwnership) {
      resolution.report(seedHasNavigation(member));
      isValid = false;
    }
  }
  const version = allProperties(type).find(({ settings }) => settings.isRowVersion?.value);
  if (version && !row.has(version.name)) row.set(version.name, version.type === 'bigint' ? 1n : 1);
  const { discriminator } = type.root;
  if (discriminator) row.set(discriminator.name, type.discriminatorValue);
  return isValid ? row : undefined;
}

function checkValues(resolution: Resolution, type: TypeDraft, row: Row, keys: Set<string>): boolean {
  const lacking = allProperties(type).filter(
    (property) => needsValue(property) && isMissing(row.get(property.name)),
  );
  for (const property of lacking) resolution.report(seedLacksValue(type, property));
  if (lacking.length > 0) return false;

  const keyValues = type.root.primaryKey!.properties.map((property) => row.get(property.name));
  const key = JSON.stringify(keyValues.map((value) => String(valueKey(value))));
  if (keys.has(key)) resolution.report(seedRepeatsKey(type, keyValues));
  keys.add(key);
  return true;
}

function needsValue({ isKey, required, generation }: PropertyDraft): boolean {
  return isKey || (required !== undefined && generation !== 'default');
}

function ownedRowsIn(type: TypeDraft, given: object, ownerRow: Row): PendingRow[] {
  return Object.entries(given).flatMap(([name, value]) => {
    const member = findMember(type, name);
    if (member?.kind !== 'navigation' || member.target.ownedThrough !== member) return [];
    return itemsOf(value).map((item, position) => ({
      type: member.target,
      given: item,
      implied: impliedByOwner(member, ownerRow, position),
    }));
  });
}

function impliedByOwner({ relationship, target }: NavigationDraft, ownerRow: Row, position: number): Row {
  const { foreignKey, principalKey } = relationship!;
  const row: Row = new Map(
    foreignKey.map((property, at) => [property.name, ownerRow.get(principalKey[at]!.name)]),
  );
  const ordinal = target.properties.find((property) => property.generation === 'ordinal');
  if (ordinal) row.set(ordinal.name, ordinal.type === 'bigint' ? BigInt(position + 1) : position + 1);
  return row;
}

function itemsOf(value: unknown): unknown[] {
  if (isMissing(value)) return [];
  return isCollection(value) ? [...value] : [value];
}
