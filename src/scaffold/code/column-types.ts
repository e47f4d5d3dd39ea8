import type { Convention, ConventionModel, ConventionProperty } from '../../index';
import type { Introspector } from '../../introspection';
import { scalarTypeOf, storeTypeOf, type DatabaseColumn } from '../../relational';
import { stringText } from '../../util/code-text';
import { groupBy } from '../../util/collections';
import { compareText } from '../../util/text';
import type { ScaffoldContext } from '../plan/context';
import type { ModelPlan, PropertyPlan, TypePlan } from '../plan/plan';
import { Snippet } from './syntax';

/** The SQL type that gives a column like this one. */
export function columnTypeOf({ storeType, collationSql }: DatabaseColumn): string {
  return collationSql === undefined ? storeType : `${storeType} ${collationSql}`.trim();
}

/** What a convention can see of a property. */
type Facts = Pick<
  ConventionProperty,
  'type' | 'isArray' | 'isForeignKey' | 'maxLength' | 'precision' | 'scale'
>;

/** A rule is worth its line if it saves at least this many `columnType` options. */
const FEWEST_SAVED = 4;

const SIZES = { maxLength: '${maxLength}', precision: '${precision},${scale ?? 0}' };

/** The code of the condition that picks out the properties that are like this one. */
function groupOf({ type, isArray, isForeignKey, maxLength, precision }: Facts): string {
  const conditions = [isArray ? 'isArray' : `type === ${stringText(type)}`];
  if (type === 'string' || type === 'binary') conditions.push(maxLength ? 'maxLength' : '!maxLength');
  if (type === 'decimal') conditions.push(precision ? 'precision' : '!precision');
  if (type === 'int' || type === 'bigint') conditions.push(isForeignKey ? 'isForeignKey' : '!isForeignKey');
  return conditions.join(' && ');
}

function factsOf({ type, sqlType, references, size }: PropertyPlan): Facts {
  const { maxLength, precision, scale } = size;
  return {
    type,
    isArray: Boolean(sqlType.isArray),
    isForeignKey: references !== undefined,
    maxLength,
    precision,
    scale,
  };
}

/** A column's type with placeholders for its size, if it is plain enough to be written in a template. */
function templateOf({ column, size, sqlType }: PropertyPlan): string | undefined {
  const type = columnTypeOf(column);
  if (
    sqlType.isArray ||
    sqlType.kind === 'other' ||
    column.baseType ||
    !/^\w[\w ]*(\([\d, ]+\))?[\w ]*$/.test(type)
  ) {
    return undefined;
  }
  if (size.maxLength) return type.replace(/\(.*\)/, () => `(${SIZES.maxLength})`);
  return size.precision ? type.replace(/\(.*\)/, () => `(${SIZES.precision})`) : type;
}

/** A convention also applies to the properties that are added later, so its type must hold all that relata's own would. */
function suitsAnyProperty(
  { introspector, usesFirstRules }: ScaffoldContext,
  property: PropertyPlan,
): boolean {
  if (usesFirstRules) return true;
  const { type, column, sqlType, references } = property;
  const isAsDeclared = type === scalarTypeOf(introspector.dialect.parseType(column.storeType));
  // SQLite numbers new rows only in a key whose type is spelt INTEGER.
  const mayBeGenerated = sqlType.kind === 'integer' && !references;
  return (
    isAsDeclared && !mayBeGenerated && !column.collationSql && introspector.roomyTypes.test(sqlType.canonical)
  );
}

function filled(template: string, { maxLength, precision, scale }: Facts): string {
  return template
    .replace(SIZES.maxLength, String(maxLength))
    .replace(SIZES.precision, `${precision},${scale ?? 0}`);
}

/** Whether a type in the model gives the same column as the database has. */
export function isColumnTypeOf(
  { column, sqlType }: PropertyPlan,
  storeType: string,
  introspector: Introspector,
): boolean {
  // An enum's labels could have these words in them.
  const collation = /\b(collate|character set)\s.*/i.exec(storeType.replace(/'.*'/s, ''))?.[0];
  return (
    introspector.dialect.parseType(storeType).canonical === sqlType.canonical &&
    collation?.toLowerCase() === column.collationSql?.toLowerCase()
  );
}

/** A view is never created, so its types matter only where they change how a value is read. */
export function typeMatters({ table }: TypePlan, { sqlType }: PropertyPlan): boolean {
  return table.kind === 'table' || sqlType.kind === 'other';
}

/**
 * Most databases spell a kind of column in one way, such as `VARCHAR(n)` for each string with a length. This gives a
 * convention that says so once, if that saves many `columnType` options. It states the types that are sure to be
 * exceptions; the trial builds find those of foreign keys.
 */
export function planColumnTypes(
  context: ScaffoldContext,
  { types }: ModelPlan,
): Snippet<Convention> | undefined {
  const { dialect, introspector } = context;
  const usualTypeOf = (property: PropertyPlan): string => {
    const facts = factsOf(property);
    return property.references
      ? columnTypeOf(property.references.column)
      : storeTypeOf(facts, facts, dialect);
  };
  const properties = types.flatMap((type) =>
    type.properties.filter((property) => typeMatters(type, property)),
  );
  const rules = new Map<string, string>();
  for (const [group, members] of groupBy(properties, (property) => groupOf(factsOf(property)))) {
    let exceptions = members.filter(
      (property) => !isColumnTypeOf(property, usualTypeOf(property), introspector),
    );
    const [template, explained] = [
      ...groupBy(members, (property) =>
        suitsAnyProperty(context, property) ? templateOf(property) : undefined,
      ),
    ].sort(([, a], [, b]) => b.length - a.length)[0]!;
    if (template !== undefined && exceptions.length - (members.length - explained.length) >= FEWEST_SAVED) {
      rules.set(group, template);
      exceptions = members.filter(
        (property) => !isColumnTypeOf(property, filled(template, factsOf(property)), introspector),
      );
    }
    for (const { stated, references } of exceptions) if (!references) stated.add('columnType');
  }
  if (rules.size === 0) return undefined;
  return new Snippet(conventionCode(rules), function columnTypes(model: ConventionModel) {
    for (const property of model.properties) {
      const template = rules.get(groupOf(property));
      if (template !== undefined) property.hasColumnType(filled(template, property));
    }
  });
}

function conventionCode(rules: ReadonlyMap<string, string>): string {
  const lines = [...rules]
    .sort(([a], [b]) => compareText(a, b))
    .map(
      ([group, template]) =>
        `    if (${group}) property.hasColumnType(${template.includes('$') ? `\`${template}\`` : stringText(template)});`,
    );
  const used = ['type', 'isForeignKey', 'maxLength', 'precision', 'scale'].filter((name) =>
    lines.some((line) => new RegExp(`[ (!{]${name}\\b[ )}]`).test(line.replace(/'.*?'/g, ''))),
  );
  return [
    '/** The column types that this database usually has. A property with another type states its own. */',
    'function columnTypes({ properties }: ConventionModel): void {',
    '  for (const property of properties.filter(({ isArray }) => !isArray)) {',
    `    const { ${used.join(', ')} } = property;`,
    ...lines,
    '  }',
    '}',
  ].join('\n');
}
