import type { DeleteBehavior } from '../../model';
import { tableId, tableText, type DatabaseForeignKey, type ReferentialAction } from '../../relational';
import { isSameSet, sameItems } from '../../util/collections';
import { listed } from '../../util/text';
import type { ScaffoldContext } from './context';
import { columnNamesOf, type KeyPlan, type PropertyPlan, type RelationshipPlan, type TypePlan } from './plan';
import { isComputed, propertiesOf } from './plan-types';

/** A foreign key whose columns have been found, in the order of the key that it refers to. */
interface ResolvedForeignKey {
  readonly source: DatabaseForeignKey;
  readonly dependent: TypePlan;
  readonly principal: TypePlan;
  readonly properties: readonly PropertyPlan[];
  readonly key: KeyPlan;
}

const BEHAVIORS: Readonly<Partial<Record<ReferentialAction, DeleteBehavior>>> = {
  CASCADE: 'Cascade',
  'SET NULL': 'SetNull',
  RESTRICT: 'Restrict',
  'NO ACTION': 'NoAction',
};

/** Makes a relationship of each foreign key that can be one. The others stay plain properties. */
export function planRelationships(context: ScaffoldContext, types: readonly TypePlan[]): RelationshipPlan[] {
  const byTable = new Map(types.map((type) => [tableId(type.table), type]));
  const omit = ({ table }: TypePlan, source: DatabaseForeignKey, why: string): [] => {
    context.omit(
      table,
      'foreign key',
      foreignKeyText(source),
      `${why}, so its columns stay plain properties`,
    );
    return [];
  };
  const resolved = types.flatMap((dependent) =>
    dependent.table.foreignKeys.flatMap((source, position, all) => {
      if (all.slice(0, position).some((other) => isSameForeignKey(other, source))) {
        context.omit(
          dependent.table,
          'setting',
          foreignKeyText(source),
          'another foreign key has the same columns',
        );
        return [];
      }
      const result = resolve(source, dependent, byTable.get(tableId(source.principalTable)));
      return typeof result === 'string' ? omit(dependent, source, result) : [result];
    }),
  );
  adoptKeyTypes(resolved);
  return resolved.flatMap((foreignKey) =>
    foreignKey.properties.every(({ type }, position) => type === foreignKey.key.properties[position]!.type)
      ? [relationshipOf(context, foreignKey)]
      : omit(foreignKey.dependent, foreignKey.source, "its type differs from the key's"),
  );
}

function foreignKeyText({ name, columns, principalTable }: DatabaseForeignKey): string {
  return `the foreign key ${name && `${name} `}from ${listed(columns)} to ${tableText(principalTable)}`;
}

function isSameForeignKey(a: DatabaseForeignKey, b: DatabaseForeignKey): boolean {
  const pairsOf = ({ columns, principalColumns }: DatabaseForeignKey): string[] =>
    columns.map((column, position) => JSON.stringify([column, principalColumns[position]]));
  return tableId(a.principalTable) === tableId(b.principalTable) && isSameSet(pairsOf(a), pairsOf(b));
}

/** Gives the reason instead, if the foreign key cannot be a relationship. */
function resolve(
  source: DatabaseForeignKey,
  dependent: TypePlan,
  principal: TypePlan | undefined,
): ResolvedForeignKey | string {
  if (!principal) return 'that table is not among the mapped ones';
  if (!principal.primaryKey) return 'that table has no primary key';
  const properties = propertiesOf(dependent.properties, source.columns);
  const targets = propertiesOf(principal.properties, source.principalColumns);
  if (!properties || properties.length !== targets?.length) return 'it names a column that is not mapped';
  if ([...properties, ...targets].some(isComputed)) return 'it has a computed column';
  if ([...properties, ...targets].some(({ sqlType }) => sqlType.isArray)) return 'it has an array column';
  if (sameItems(properties, targets)) return 'it refers to its own columns';
  const keys = uniqueSetsOf(principal);
  const key =
    keys.find((each) => sameItems(each.properties, targets)) ??
    keys.find((each) => isSameSet(each.properties, targets));
  if (!key) return 'the columns that it refers to are not unique';
  if (!targets.every(({ isRequired }) => isRequired)) {
    return 'a column that it refers to allows null, which a key cannot';
  }
  const inKeyOrder = key.properties.map((target) => properties[targets.indexOf(target)]!);
  return { source, dependent, principal, properties: inKeyOrder, key };
}

export function uniqueSetsOf({ primaryKey, alternateKeys, indexes }: TypePlan): KeyPlan[] {
  const unique = indexes.filter(({ isUnique, filter }) => isUnique && filter === undefined);
  return [...(primaryKey ? [primaryKey] : []), ...alternateKeys, ...unique];
}

/**
 * A foreign key must have the scalar type of its key, although their columns may differ, as `int` and `bigint` do. A
 * key may be a foreign key itself, so this goes on until nothing changes.
 */
function adoptKeyTypes(foreignKeys: readonly ResolvedForeignKey[]): void {
  const pairs = foreignKeys.flatMap(({ properties, key }) =>
    properties.map((property, position) => [property, key.properties[position]!] as const),
  );
  // A column that is in several foreign keys follows the first.
  const keyOf = new Map(pairs.toReversed());
  for (let round = 0, hasChanged = true; hasChanged && round <= keyOf.size; round++) {
    hasChanged = false;
    for (const [property, key] of keyOf) {
      if (property.type === key.type || !canAdopt(property, key)) continue;
      property.type = key.type;
      property.size = {};
      hasChanged = true;
    }
  }
}

function canAdopt({ sqlType: { kind, canonical, scale }, values }: PropertyPlan, key: PropertyPlan): boolean {
  if (values) return false;
  if (canonical === '') return true;
  if (key.type === 'int' || key.type === 'bigint') {
    return kind === 'integer' || (kind === 'decimal' && !scale);
  }
  if (key.type === 'decimal') return kind === 'integer';
  return (key.type === 'uuid' && kind === 'text') || (key.type === 'string' && kind === 'uuid');
}

function relationshipOf(context: ScaffoldContext, foreignKey: ResolvedForeignKey): RelationshipPlan {
  const { source, dependent, principal, properties, key } = foreignKey;
  if (principal.indexes.some((index) => index === key)) {
    principal.indexes = principal.indexes.filter((index) => index !== key);
    principal.alternateKeys.push(key);
  }
  properties.forEach((property, position) => {
    property.references ??= key.properties[position];
    // SQLite numbers any INTEGER key, but this one takes its value from the principal.
    if (property.column.isRowNumber) property.isIdentity = false;
  });
  noteOmissions(context, foreignKey);
  const onDelete = deleteRuleOf(context, foreignKey);
  return {
    name: source.name || undefined,
    dependent,
    principal,
    foreignKey: properties,
    principalKey: key.properties,
    isUnique: uniqueSetsOf(dependent).some((each) => isSameSet(each.properties, properties)),
    isRequired: properties.every(({ isRequired }) => isRequired),
    onDelete,
    deleteBehavior: BEHAVIORS[onDelete]!,
    reference: undefined,
    inverse: undefined,
    stated: new Set(),
  };
}

function deleteRuleOf(
  context: ScaffoldContext,
  { source, dependent, properties }: ResolvedForeignKey,
): ReferentialAction {
  const { onDelete, nulledColumns, columns } = source;
  const nullable = columnNamesOf(properties.filter(({ isRequired }) => !isRequired));
  // relata's SET NULL clears exactly the columns that can be null.
  const canBeSaid = onDelete !== 'SET NULL' || isSameSet(nullable, nulledColumns ?? columns);
  if (onDelete !== 'SET DEFAULT' && canBeSaid) return onDelete;
  const why = 'no delete behaviour does that to these columns, so the model has NO ACTION';
  context.omit(dependent.table, 'setting', `ON DELETE ${onDelete} of ${foreignKeyText(source)}`, why);
  return 'NO ACTION';
}

function noteOmissions(context: ScaffoldContext, { source, dependent: { table } }: ResolvedForeignKey): void {
  const { onUpdate, isDeferrable } = source;
  const text = source.name || foreignKeyText(source);
  if (onUpdate !== 'NO ACTION' && onUpdate !== 'RESTRICT') {
    context.omit(table, 'setting', `ON UPDATE ${onUpdate} of ${text}`, 'relata never changes a key');
  }
  if (isDeferrable) {
    context.omit(table, 'setting', `DEFERRABLE of ${text}`, 'the model has no setting for it');
  }
}
