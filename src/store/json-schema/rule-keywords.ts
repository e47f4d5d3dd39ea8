// Translates class-validator's common rules. A rule that JSON Schema can only say more strictly is left out.
import { enumValues, rulesByMemberOf } from '../../declare';
import type { EntityType, Member, PropertyRule } from '../../model';
import { succeeds } from '../../util/attempt';
import { escapedForPattern } from '../../util/text';
import { isDefined, isMissing } from '../../util/type-guards';
import type { JsonSchema } from './json-schema';

type Translation = (...constraints: never[]) => JsonSchema | undefined;

const FOR_TEXT: Readonly<Record<string, Translation>> = {
  minLength: (minLength: number) => ({ minLength }),
  maxLength: (maxLength: number) => ({ maxLength }),
  isLength: (minLength: number, maxLength?: number) => ({ minLength, maxLength }),
  isNotEmpty: () => ({ minLength: 1 }),
  matches: patternKeyword,
  contains: (text: string) => ({ pattern: escapedForPattern(text) }),
  isEmail: (options?: object) => (options ? undefined : { format: 'email' }),
  isUrl: (options?: { require_protocol?: boolean }) => ({
    format: options?.require_protocol ? 'uri' : 'uri-reference',
  }),
  isUuid: () => ({ format: 'uuid' }),
  isIp: (version?: number | string) => (version ? { format: `ipv${version}` } : undefined),
  isAlpha: (locale?: string) => (locale ? undefined : { pattern: '^[A-Za-z]+$' }),
  isAlphanumeric: (locale?: string) => (locale ? undefined : { pattern: '^[A-Za-z0-9]+$' }),
};

const FOR_NUMBERS: Readonly<Record<string, Translation>> = {
  min: (minimum: number) => ({ minimum }),
  max: (maximum: number) => ({ maximum }),
  isPositive: () => ({ exclusiveMinimum: 0 }),
  isNegative: () => ({ exclusiveMaximum: 0 }),
  isDivisibleBy: (multipleOf: number) => ({ multipleOf }),
};

const FOR_ARRAYS: Readonly<Record<string, Translation>> = {
  arrayMinSize: (minItems: number) => ({ minItems }),
  arrayMaxSize: (maxItems: number) => ({ maxItems }),
  arrayNotEmpty: () => ({ minItems: 1 }),
  arrayUnique: (identifier?: unknown) => (identifier ? undefined : { uniqueItems: true }),
};

const FOR_ANY_VALUE: Readonly<Record<string, Translation>> = {
  isIn: (values: unknown[]) => enumKeyword(values),
  isEnum: (enumeration: object) => enumKeyword(enumValues(enumeration)),
  equals: (value: unknown) => enumKeyword([value]),
  isNotIn: (values: unknown[]) => enumKeyword(values) && { not: enumKeyword(values) },
  notEquals: (value: unknown) => enumKeyword([value]) && { not: enumKeyword([value]) },
};

const BY_TYPE = new Map([
  ['string', FOR_TEXT],
  ['integer', FOR_NUMBERS],
  ['number', FOR_NUMBERS],
  ['array', FOR_ARRAYS],
]);

const TYPE_OF_RULE = new Map<string, JsonSchema['type']>([
  ['isString', 'string'],
  ['isInt', 'integer'],
  ['isNumber', 'number'],
  ['isBoolean', 'boolean'],
  ['isArray', 'array'],
  ['isObject', 'object'],
]);

/** The rules that every save applies to a member's value. Under `@ValidateIf`, none is sure to apply. */
export function sureRulesOf({ class: entityClass }: EntityType, { name }: Member): readonly PropertyRule[] {
  const rules = (entityClass && rulesByMemberOf(entityClass).get(name)) ?? [];
  const ungrouped = rules.filter(({ groups }) => !groups);
  return ungrouped.some((rule) => rule.name === 'validateIf')
    ? []
    : ungrouped.filter((rule) => !rule.isConditional);
}

/** The type that the rules demand, for a value whose type the model does not know. */
export function typeFromRules(rules: readonly PropertyRule[]): JsonSchema['type'] {
  return rules.map(({ name, each }) => (each ? undefined : TYPE_OF_RULE.get(name))).find(isDefined);
}

/** Adds the rules on the value itself, and not those on each of its items. */
export function withRules(schema: JsonSchema, rules: readonly PropertyRule[]): JsonSchema {
  const translations = { ...FOR_ANY_VALUE, ...BY_TYPE.get(schema.type as string) };
  return rules
    .filter(({ name, each }) => !each && Object.hasOwn(translations, name))
    .map(({ name, constraints }) => translations[name]!(...(constraints as never[])))
    .filter(isDefined)
    .reduce(narrowed, schema);
}

/** A keyword that the schema has already, with another value, goes into `allOf`, so that both values hold. */
function narrowed(schema: JsonSchema, keywords: JsonSchema): JsonSchema {
  const result = { ...schema };
  for (const [keyword, value] of Object.entries(keywords)) {
    if (value === undefined || JSON.stringify(result[keyword]) === JSON.stringify(value)) continue;
    if (result[keyword] === undefined) result[keyword] = value;
    else {
      result.allOf = [
        ...(result.allOf ?? []),
        { ...(schema.type && { type: schema.type }), [keyword]: value },
      ];
    }
  }
  return result;
}

/** `undefined` if JSON cannot hold one of the values as it is. */
export function enumKeyword(values: readonly unknown[]): JsonSchema | undefined {
  const present = [...new Set(values)].filter((value) => !isMissing(value));
  const isPlain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  return present.length > 0 && present.every(isPlain) ? { enum: present } : undefined;
}

/** A schema's pattern has no flags, and is read as if it had the flag `u`. */
function patternKeyword(given: RegExp | string, modifiers?: string): JsonSchema | undefined {
  const { source, flags } = typeof given === 'string' ? { source: given, flags: modifiers ?? '' } : given;
  return !/[imsy]/.test(flags) && succeeds(() => new RegExp(source, 'u')) ? { pattern: source } : undefined;
}
