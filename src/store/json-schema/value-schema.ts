import { rejectsMissingValue } from '../../declare';
import type { EntityType, Property, PropertyRule } from '../../model';
import { TIME_OF_DAY } from '../../values/time-of-day';
import { orNull, type JsonSchema } from './json-schema';
import { enumKeyword, sureRulesOf, typeFromRules, withRules } from './rule-keywords';

/** Which JSON a schema describes: what `read` gives, or what `merge` takes. */
export type SchemaPurpose = 'read' | 'merge';

/** What `JSON.stringify` makes of a `Buffer`. */
function bytesSchema({ maxLength }: Property): JsonSchema {
  const items: JsonSchema = { type: 'integer', minimum: 0, maximum: 255 };
  return {
    type: 'object',
    properties: {
      type: { const: 'Buffer' },
      data: { type: 'array', items, ...(maxLength !== undefined && { maxItems: maxLength }) },
    },
    required: ['type', 'data'],
  };
}

/** The schema of a property's values, other than null, in an object of that type. */
export function valueSchema(owner: EntityType, property: Property, purpose: SchemaPurpose): JsonSchema {
  const rules = sureRulesOf(owner, property);
  if (property.conversion) return convertedSchema(property, rules);
  if (!property.isArray) return scalarSchema(property, rules, purpose);
  const itemRules = rules.filter(({ each }) => each).map((rule) => ({ ...rule, each: undefined }));
  const item = scalarSchema(property, itemRules, purpose);
  return withRules(
    { type: 'array', items: itemRules.some(rejectsMissingValue) ? item : orNull(item) },
    rules,
  );
}

/** Adds null, if it is allowed, and the property's comment. */
export function describedValue(property: Property, value: JsonSchema, isNullable: boolean): JsonSchema {
  const isAnything = Object.keys(value).length === 0;
  const schema = isNullable ? orNull(value) : isAnything ? { not: { type: 'null' } } : value;
  return property.comment === undefined ? schema : { description: property.comment, ...schema };
}

/** The model knows only the stored type. What the member holds is known from its allowed values and its rules. */
function convertedSchema(
  { conversion, values, isArray }: Property,
  rules: readonly PropertyRule[],
): JsonSchema {
  const members = values && !isArray ? values.map((value) => conversion!.fromDatabase(value)) : [];
  return withRules({ ...untypedSchema(rules), ...enumKeyword(members) }, rules);
}

function untypedSchema(rules: readonly PropertyRule[]): JsonSchema {
  const type = typeFromRules(rules);
  return type ? { type } : {};
}

function scalarSchema(
  property: Property,
  rules: readonly PropertyRule[],
  purpose: SchemaPurpose,
): JsonSchema {
  const { type, values, maxLength } = property;
  const typed = (schema: JsonSchema): JsonSchema =>
    withRules({ ...schema, ...(values && { enum: [...values] }) }, rules);
  switch (type) {
    case 'string':
      return typed({ type: 'string', ...(maxLength !== undefined && { maxLength }) });
    case 'int':
      return typed({ type: 'integer' });
    case 'float':
      return typed({ type: 'number' });
    case 'boolean':
      return typed({ type: 'boolean' });
    case 'date':
    case 'uuid':
      return typed({ type: 'string', format: type });
    // The format 'time' demands a time zone.
    case 'time':
      return typed({ type: 'string', pattern: TIME_OF_DAY.source });
    // The rules of the next four are about a value that JSON holds in another form.
    case 'datetime':
      return { type: 'string', format: 'date-time' };
    case 'bigint':
      return { type: 'string', pattern: '^-?\\d+$' };
    case 'decimal':
      return decimalSchema(property, purpose);
    case 'binary':
      return bytesSchema(property);
    case 'json':
    case 'unknown':
      return typed(untypedSchema(rules));
  }
}

function decimalSchema({ precision, scale = 0 }: Property, purpose: SchemaPurpose): JsonSchema {
  const type: JsonSchema['type'] = purpose === 'read' ? 'string' : ['string', 'number'];
  if (precision === undefined) return { type, pattern: '^-?\\d+(\\.\\d+)?$' };
  const whole = precision > scale ? `\\d{1,${precision - scale}}` : '0';
  const fraction = scale > 0 ? `\\d{1,${scale}}0*` : '0+';
  const limit = 10 ** (precision - scale);
  const hasNumbers = purpose === 'merge' && Number.isFinite(limit);
  return {
    type,
    pattern: `^-?${whole}(\\.${fraction})?$`,
    ...(hasNumbers && { exclusiveMinimum: -limit, exclusiveMaximum: limit }),
  };
}
