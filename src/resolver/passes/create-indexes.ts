import { append, gather, sameItems, startsWith } from '../../common/collections';
import { mergeSettings, withSameSource } from '../../declarations/setting';
import type { IndexFact } from '../../declarations/facts';
import type { IndexDraft, PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import { propertiesNamed } from '../keys';
import type { Resolution } from '../resolution';
import { withBases } from '../type-drafts';

type CoveringIndex = Pick<IndexDraft, 'properties' | 'isUnique'>;

/**
 * Each foreign key gets an index, unless an existing key or index starts with its properties. The index of a
 * one-to-one is unique. A partial index does not count, and a view has no indexes.
 */
export function createIndexes(resolution: Resolution): void {
  for (const type of resolution.types) {
    if (type.root.settings.isView?.value) continue;
    const declared = declaredIndexesOf(type);
    if (declared.length > 0) addDeclaredIndexes(resolution, type, declared);
    const covers = coversByFirstProperty(type);
    for (const relationship of type.relationships.toSorted(longestAndUniqueFirst)) {
      indexForeignKey(type, relationship, covers);
    }
  }
}

/** `@Property({ unique: true })` is short for a unique `@Index` on that property. */
function declaredIndexesOf(type: TypeDraft): IndexFact[] {
  const indexes = gather(type.facts, (facts) => facts.indexes);
  for (const {
    name,
    settings: { isUnique },
  } of type.properties) {
    if (isUnique?.value) {
      indexes.push({ properties: withSameSource([name], isUnique), settings: { isUnique } });
    }
  }
  return indexes;
}

function addDeclaredIndexes(resolution: Resolution, type: TypeDraft, declared: readonly IndexFact[]): void {
  const merged: IndexFact[] = [];
  for (const fact of declared) {
    const earlier = merged.findLast((other) => isSameIndex(other, fact));
    if (earlier) mergeSettings(earlier.settings, fact.settings);
    else merged.push({ properties: fact.properties, settings: { ...fact.settings } });
  }
  for (const { properties: names, settings } of merged) {
    const properties = propertiesNamed(resolution, type, names);
    if (!properties) continue;
    type.indexes.push({
      properties,
      isUnique: settings.isUnique?.value ?? false,
      declaredName: settings.name?.value,
      filter: settings.filter?.value,
      name: '',
    });
  }
}

/**
 * Declarations that name the same properties are about one index. But a table may have several partial indexes on
 * the same properties, which are told apart by their filters or their names.
 */
function isSameIndex(a: IndexFact, b: IndexFact): boolean {
  if (!sameItems(a.properties.value, b.properties.value)) return false;
  const differIn = (name: 'name' | 'filter'): boolean =>
    Boolean(a.settings[name] && b.settings[name] && a.settings[name].value !== b.settings[name].value);
  return !(a.settings.filter ?? b.settings.filter) || !(differIn('filter') || differIn('name'));
}

function coversByFirstProperty(type: TypeDraft): Map<PropertyDraft, CoveringIndex[]> {
  const covers = new Map<PropertyDraft, CoveringIndex[]>();
  for (const key of [type.root.primaryKey, ...type.root.alternateKeys]) {
    if (key) append(covers, key.properties[0]!, { properties: key.properties, isUnique: true });
  }
  for (const { indexes } of withBases(type)) {
    for (const index of indexes) {
      if (index.filter === undefined) append(covers, index.properties[0]!, index);
    }
  }
  return covers;
}

function longestAndUniqueFirst(a: RelationshipDraft, b: RelationshipDraft): number {
  return b.foreignKey.length - a.foreignKey.length || Number(b.isUnique) - Number(a.isUnique);
}

function indexForeignKey(
  type: TypeDraft,
  { foreignKey, isUnique }: RelationshipDraft,
  covers: Map<PropertyDraft, CoveringIndex[]>,
): void {
  const fits = isUnique ? sameItems : startsWith;
  const existing = covers.get(foreignKey[0]!)?.find((cover) => fits(cover.properties, foreignKey));
  if (existing) {
    existing.isUnique ||= isUnique;
    return;
  }
  const index: IndexDraft = {
    properties: foreignKey,
    isUnique,
    declaredName: undefined,
    filter: undefined,
    name: '',
  };
  type.indexes.push(index);
  append(covers, foreignKey[0]!, index);
}
