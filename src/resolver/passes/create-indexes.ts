import { mergeSettings, withSameSource, type IndexFact, type TypeFacts } from '../../declare';
import { isBTree, isPlainPart } from '../../model';
import { gather, NONE, sameItems, sorted, startsWith } from '../../util/collections';
import type { IndexDraft, KeyDraft, PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import { propertiesNamed } from '../keys';
import type { Resolution } from '../resolution';
import { withBases } from '../type-drafts';

/**
 * Each foreign key gets an index, unless an existing key or index starts with its properties. The index of a
 * one-to-one is unique. Only a B-tree with no filter counts, and a view has no indexes.
 */
export function createIndexes(resolution: Resolution): void {
  resolution.types.forEach((type) => {
    if (type.root.settings.isView?.value) return;
    if (declaresIndexes(type)) addDeclaredIndexes(resolution, type, declaredIndexesOf(type));
    sorted(type.relationships, longestAndUniqueFirst).forEach(indexForeignKey);
  });
}

function declaresIndexes({ facts, properties }: TypeDraft): boolean {
  return facts.some(hasIndexes) || properties.some(isDeclaredUnique);
}

function hasIndexes({ indexes }: TypeFacts): boolean {
  return indexes.length > 0;
}

function isDeclaredUnique({ settings }: PropertyDraft): boolean {
  return settings.isUnique?.value === true;
}

/** `@Property({ unique: true })` is short for a unique `@Index` on that property. */
function declaredIndexesOf(type: TypeDraft): IndexFact[] {
  const indexes = gather(type.facts, (facts) => facts.indexes);
  for (const { name, settings } of type.properties.filter(isDeclaredUnique)) {
    const { isUnique } = settings;
    indexes.push({ parts: withSameSource([{ property: name }], isUnique!), settings: { isUnique } });
  }
  return indexes;
}

function addDeclaredIndexes(resolution: Resolution, type: TypeDraft, declared: readonly IndexFact[]): void {
  const merged: IndexFact[] = [];
  for (const fact of declared) {
    const earlier = merged.findLast((other) => isSameIndex(other, fact));
    if (earlier) mergeSettings(earlier.settings, fact.settings);
    else merged.push({ parts: fact.parts, settings: { ...fact.settings } });
  }
  for (const { parts, settings } of merged) {
    const names = parts.value.flatMap(({ property }) => property ?? []);
    const properties = propertiesNamed(resolution, type, withSameSource(names, parts));
    if (!properties) continue;
    type.indexes.push({
      properties: names.length === parts.value.length ? properties : NONE,
      parts: parts.value.every(isPlainPart) ? undefined : parts.value,
      method: settings.method?.value.toLowerCase(),
      isUnique: settings.isUnique?.value ?? false,
      declaredName: settings.name?.value,
      filter: settings.filter?.value,
      name: '',
    });
  }
}

/**
 * Declarations with the same parts and method are about one index. But a table may have several partial indexes with
 * the same parts, which are told apart by their filters or their names.
 */
function isSameIndex(a: IndexFact, b: IndexFact): boolean {
  if (shapeOf(a) !== shapeOf(b)) return false;
  const differIn = (name: 'name' | 'filter'): boolean =>
    Boolean(a.settings[name] && b.settings[name] && a.settings[name].value !== b.settings[name].value);
  return !(a.settings.filter ?? b.settings.filter) || !(differIn('filter') || differIn('name'));
}

function shapeOf({ parts, settings }: IndexFact): string {
  return JSON.stringify([parts.value, settings.method?.value.toLowerCase() ?? 'btree']);
}

function longestAndUniqueFirst(a: RelationshipDraft, b: RelationshipDraft): number {
  return b.foreignKey.length - a.foreignKey.length || Number(b.isUnique) - Number(a.isUnique);
}

function indexForeignKey({ dependent, foreignKey, isUnique }: RelationshipDraft): void {
  const fits = isUnique ? sameItems : startsWith;
  const serves = (keyOrIndex: KeyDraft & Partial<IndexDraft>): boolean =>
    fits(keyOrIndex.properties, foreignKey) && keyOrIndex.filter === undefined && isBTree(keyOrIndex);
  const { primaryKey, alternateKeys } = dependent.root;
  if ((primaryKey && serves(primaryKey)) || alternateKeys.some(serves)) return;

  const existing = allIndexesOf(dependent).find(serves);
  if (existing) existing.isUnique ||= isUnique;
  else {
    dependent.indexes.push({
      properties: foreignKey,
      isUnique,
      declaredName: undefined,
      filter: undefined,
      name: '',
    });
  }
}

function allIndexesOf(type: TypeDraft): readonly IndexDraft[] {
  return type.base ? gather(withBases(type), ({ indexes }) => indexes) : type.indexes;
}
