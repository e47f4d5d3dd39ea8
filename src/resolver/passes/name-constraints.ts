import { byConvention } from '../../declare';
import type { IndexPartData } from '../../model';
import { sameItems, sorted } from '../../util/collections';
import { firstFreeName, namesOf } from '../../util/text';
import type { IndexDraft, KeyDraft, PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import { constraintsShareName, keyNameFindsNoKey } from '../problems/names';
import type { Resolution } from '../resolution';
import { findProperty, isInline, tableOwnerOf } from '../type-drafts';

const FROM_TABLES = byConvention(
  undefined,
  'the default name is made from both tables and the foreign key columns',
);

/**
 * Constraints are named `PK_<table>`, `AK_<table>_<columns>`, `IX_<table>_<columns>` and
 * `FK_<table>_<principal table>_<columns>`. Names must be unique within a database schema, so a name that is
 * taken gets a number.
 */
export function nameConstraints(resolution: Resolution): void {
  const names = new ConstraintNames(resolution);
  const { types } = resolution;
  types.forEach((type) => applyKeyNames(resolution, type));
  types.forEach((type) => reserveDeclaredNames(names, type));
  types.forEach((type) => {
    nameKeys(names, type);
    nameIndexes(names, type);
    type.relationships.forEach((relationship) => nameForeignKey(names, relationship));
  });
}

class ConstraintNames {
  readonly #holders = new Map<string, TypeDraft>();

  constructor(private readonly resolution: Resolution) {}

  /** Keeps a name that the user gave from being generated. */
  reserve(type: TypeDraft, kind: 'index' | 'foreign key', name: string): void {
    const scope = this.resolution.hasNamesPerTable ? `${type.table}\0${kind}\0` : '';
    const holder = this.#holders.get(scoped(type, scope + name));
    if (holder) this.resolution.report(constraintsShareName(type, holder, name));
    this.#holders.set(scoped(type, scope + name), type);
    this.#holders.set(scoped(type, name), type);
  }

  generate(type: TypeDraft, usualName: string): string {
    const named = this.resolution.nameInDatabase('constraint', usualName);
    return this.#claim(type, named) ? named : this.#claimNumbered(type, named);
  }

  #claimNumbered(type: TypeDraft, name: string): string {
    return firstFreeName(name, (candidate) => !this.#claim(type, candidate));
  }

  #claim(type: TypeDraft, name: string): boolean {
    const scopedName = scoped(type, name);
    if (this.#holders.has(scopedName)) return false;
    this.#holders.set(scopedName, type);
    return true;
  }
}

function scoped({ schema }: TypeDraft, name: string): string {
  return (schema === undefined ? name : `${schema}\0${name}`).toLowerCase();
}

function applyKeyNames(resolution: Resolution, type: TypeDraft): void {
  const { root } = type;
  for (const facts of type.facts) {
    for (const fact of facts.keyNames) {
      const keys = [isInline(root) ? undefined : root.primaryKey, ...root.alternateKeys];
      const key =
        fact.properties.length === 0
          ? keys[0]
          : keys.find((each) => each && sameItems(namesOf(each.properties), fact.properties));
      if (key) key.declaredName = fact.name;
      else if (!root.isIncomplete) resolution.report(keyNameFindsNoKey(type, fact));
    }
  }
}

function reserveDeclaredNames(names: ConstraintNames, type: TypeDraft): void {
  const reserve = ({ declaredName }: KeyDraft | IndexDraft): void => {
    if (declaredName !== undefined) names.reserve(type, 'index', declaredName);
  };
  if (type.primaryKey) reserve(type.primaryKey);
  type.alternateKeys.forEach(reserve);
  type.indexes.forEach(reserve);
  type.relationships.forEach(({ settings }) => {
    if (settings.constraintName) names.reserve(type, 'foreign key', settings.constraintName.value);
  });
}

function nameKeys(names: ConstraintNames, type: TypeDraft): void {
  const { primaryKey, table } = type;
  if (primaryKey && isInline(type)) primaryKey.name = tableOwnerOf(type).primaryKey?.name ?? '';
  else if (primaryKey) primaryKey.name = primaryKey.declaredName ?? names.generate(type, `PK_${table}`);
  for (const key of type.alternateKeys) {
    key.name = key.declaredName ?? names.generate(type, `AK_${table}_${columnsOf(key.properties)}`);
  }
}

/** A plain index keeps its usual name when an index with an order or a method is added on the same columns. */
function nameIndexes(names: ConstraintNames, type: TypeDraft): void {
  const rankOf = ({ parts, method }: IndexDraft): number => Number((parts ?? method) !== undefined);
  for (const index of sorted(type.indexes, (a, b) => rankOf(a) - rankOf(b))) {
    const columns =
      index.properties.length > 0 ? columnsOf(index.properties) : wordsOfParts(type, index.parts!);
    index.name = index.declaredName ?? names.generate(type, `IX_${type.table}_${columns}`);
  }
}

/** `lower_email` for `lower(email)`. */
function wordsOfParts(type: TypeDraft, parts: readonly IndexPartData[]): string {
  const texts = parts.map(({ property, sql }) => sql ?? findProperty(type, property!)!.column);
  return (
    texts
      .join(' ')
      .match(/[\p{L}\d_]+/gu)
      ?.join('_') ?? 'expression'
  );
}

function nameForeignKey(names: ConstraintNames, relationship: RelationshipDraft): void {
  const { dependent, principal, foreignKey, settings } = relationship;
  const usualName = `FK_${dependent.table}_${principal.table}_${columnsOf(foreignKey)}`;
  relationship.constraintName = settings.constraintName?.value ?? names.generate(dependent, usualName);
  relationship.decisions.constraintName = settings.constraintName ?? FROM_TABLES;
}

function columnsOf(properties: readonly PropertyDraft[]): string {
  return properties.length === 1 ? properties[0]!.column : properties.map(({ column }) => column).join('_');
}
