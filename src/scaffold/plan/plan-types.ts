import { valueListOf } from '../../introspection';
import {
  isName,
  onOneLine,
  tokenize,
  type Check,
  type Constraint,
  type DatabaseIndex,
  type DatabaseTable,
} from '../../relational';
import { sameItems } from '../../util/collections';
import { firstFreeName, listed } from '../../util/text';
import { chooseKey } from './choose-key';
import type { ScaffoldContext } from './context';
import type { IndexPlan, KeyPlan, PropertyPlan, TypePlan } from './plan';
import { allowedValuesOf, planProperties } from './plan-properties';

/** Everything about one table, except its relationships. */
export function planType(context: ScaffoldContext, table: DatabaseTable): TypePlan {
  const key = chooseKey(context, table);
  const properties = planProperties(context, table, key);
  const primaryKey = key && planPrimaryKey(context, table, key, properties);
  const type: TypePlan = {
    table,
    name: '',
    file: '',
    hasClass: true,
    properties: [...new Set([...(primaryKey?.properties ?? []), ...properties])],
    primaryKey,
    alternateKeys: [],
    indexes: [],
    checks: planChecks(context, table, properties),
    navigations: [],
    stated: new Set(),
  };
  planIndexes(context, type, primaryKey && key);
  noteOmissions(context, table);
  return type;
}

/** The properties of those columns, or `undefined` if one has none or comes twice. */
export function propertiesOf(
  properties: readonly PropertyPlan[],
  columns: readonly string[],
): PropertyPlan[] | undefined {
  const found = new Set(columns.map((name) => properties.find(({ column }) => column.name === name)));
  return found.has(undefined) || found.size < columns.length || found.size === 0
    ? undefined
    : ([...found] as PropertyPlan[]);
}

export function isComputed({ column }: PropertyPlan): boolean {
  return column.computedSql !== undefined;
}

function planPrimaryKey(
  context: ScaffoldContext,
  table: DatabaseTable,
  key: Constraint,
  all: readonly PropertyPlan[],
): KeyPlan | undefined {
  const properties = propertiesOf(all, key.columns);
  if (properties && !properties.some(isComputed)) {
    const name = context.introspector.namesPrimaryKeys === false ? undefined : key.name || undefined;
    return { name, properties, stated: new Set() };
  }
  context.omit(
    table,
    'setting',
    'the primary key',
    'it has a column that is computed or is not mapped, so the class can only be queried',
  );
  return undefined;
}

/** `key` may be one of the table's unique indexes. */
function planIndexes(context: ScaffoldContext, type: TypePlan, key: Constraint | undefined): void {
  const { table } = type;
  const isNotKey = (index: Constraint): boolean => index !== key;
  const asIndex = (constraint: Constraint): DatabaseIndex => ({
    ...constraint,
    isUnique: true,
    filter: undefined,
    hasExpression: false,
    otherFeatures: [],
  });
  // Of several indexes on the same columns only the first is kept, so the unique ones go first.
  const indexes = [
    ...table.uniqueConstraints.filter(isNotKey).map(asIndex),
    ...table.indexes.filter(isNotKey),
  ].sort((a, b) => Number(b.isUnique) - Number(a.isUnique));
  for (const index of indexes) {
    const { name, isUnique, filter, columns, otherFeatures } = index;
    const properties = propertiesOf(type.properties, columns);
    const what = `the index ${name || `on ${listed(columns)}`}`;
    const why = whyNotMapped(type, index, properties);
    if (why) {
      context.omit(table, 'index', what, why);
      continue;
    }
    for (const feature of otherFeatures) {
      context.omit(table, 'setting', `${feature} in ${what}`, "the model's index has only the columns");
    }
    const plan: IndexPlan = {
      name: name || undefined,
      properties: properties!,
      isUnique,
      filter,
      stated: new Set(),
    };
    if (isMeantAsKey(type, plan)) type.alternateKeys.push(plan);
    else type.indexes.push(plan);
  }
}

function whyNotMapped(
  type: TypePlan,
  index: DatabaseIndex,
  properties: readonly PropertyPlan[] | undefined,
): string | undefined {
  if (type.table.kind === 'view') return 'relata does not create views';
  if (index.hasExpression) return 'it is on an expression';
  if (index.method) return `it is a ${index.method} index`;
  if (index.hasPrefix && !index.isUnique) return 'it is on the first characters of a column';
  if (!properties) return 'it has a column twice, or one that is not mapped';
  const twin = type.indexes.find(
    (each) => sameItems(each.properties, properties) && (each.filter ?? index.filter) === undefined,
  );
  return twin && 'another index has the same columns';
}

/**
 * A key's values cannot be edited. So a unique constraint is an alternate key only if a foreign key refers to it, or
 * if it is named as relata names one.
 */
function isMeantAsKey({ table, primaryKey }: TypePlan, { name, properties }: IndexPlan): boolean {
  const isConstraint = table.uniqueConstraints.some((constraint) => constraint.name === name);
  return (
    isConstraint &&
    /^ak_/i.test(name!) &&
    primaryKey !== undefined &&
    !sameItems(primaryKey.properties, properties) &&
    properties.every((property) => property.isRequired && !isComputed(property))
  );
}

/** A check that only lists a column's values becomes those values. The others are kept as SQL. */
function planChecks(
  { introspector: { lexicon } }: ScaffoldContext,
  table: DatabaseTable,
  properties: readonly PropertyPlan[],
): Check[] {
  const propertyNamed = (name: string): PropertyPlan | undefined =>
    properties.find(({ column }) => column.name.toLowerCase() === name.toLowerCase());
  const checks: Check[] = [];
  for (const { name, sql } of table.checks) {
    const list = valueListOf(sql, lexicon);
    const property = list && propertyNamed(list.column);
    if (property && !property.values && !property.sqlType.isArray && property.sqlType.kind !== 'other') {
      property.values = allowedValuesOf(property, list.values);
      if (property.values) continue;
    }
    const subject = tokenize(sql, lexicon).find((token) => isName(token) && propertyNamed(token.value));
    const usual = name || ['CK', table.name, ...(subject ? [subject.value] : [])].join('_');
    const isTaken = (candidate: string): boolean =>
      checks.some((check) => check.name.toLowerCase() === candidate.toLowerCase());
    checks.push({ name: firstFreeName(usual, isTaken), sql: onOneLine(sql, lexicon) });
  }
  return checks;
}

function noteOmissions(context: ScaffoldContext, table: DatabaseTable): void {
  const { triggers, otherFeatures } = table;
  for (const name of triggers) {
    context.omit(table, 'trigger', `the trigger ${name}`, 'the model has no triggers');
  }
  for (const feature of otherFeatures) {
    context.omit(table, 'setting', feature, 'the model has no setting for it');
  }
}
