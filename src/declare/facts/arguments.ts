import { DEFERRALS, DeleteBehavior, UPDATE_BEHAVIORS } from '../../model';
import { didYouMean } from '../../util/nearest-name';
import { quoted, shown } from '../../util/text';
import { SCALAR_FAMILIES } from '../../values/scalar-type';
import type { TypeFacts } from './facts';
import { adviceForType } from './other-spellings';
import { PropertyAccessMode } from './property-access-mode';
import type { Setting, Settings } from './setting';

/**
 * Describes the values that an argument accepts. TypeScript checks this too, but not in JavaScript files or
 * for an `any`.
 */
interface ArgumentRule {
  readonly text: string;
  accepts(value: unknown): boolean;
  /** A sentence on what was probably meant by a value that is not accepted. */
  suggest?(value: unknown): string | undefined;
}

export function isName(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && !value.includes('\0');
}

function oneOf(choices: readonly string[]): Required<ArgumentRule> {
  return {
    text: `one of ${quoted(choices)}`,
    accepts: (value) => choices.includes(value as string),
    suggest: (value) => (typeof value === 'string' ? didYouMean(value, choices).trim() : undefined),
  };
}

function integerFrom(least: number): ArgumentRule {
  return {
    text: `a whole number of ${least} or more`,
    accepts: (value) => Number.isSafeInteger(value) && (value as number) >= least,
  };
}

function matching(pattern: RegExp, text: string): ArgumentRule {
  return { text, accepts: (value) => typeof value === 'string' && pattern.test(value) };
}

function isNameList(value: unknown): boolean {
  if (!Array.isArray(value) || value.length === 0) return false;
  const names = value.map((item: unknown) => (item as { name?: unknown } | undefined)?.name ?? item);
  return names.every(isName) && new Set(names).size === names.length;
}

function isConversion(value: unknown): boolean {
  const { toDatabase, fromDatabase } = (value ?? {}) as Record<string, unknown>;
  return typeof toDatabase === 'function' && typeof fromDatabase === 'function';
}

function isValueList(value: unknown): boolean {
  if (!Array.isArray(value) || value.length === 0) return false;
  const items: unknown[] = [...(value as unknown[])];
  return items.every(Number.isFinite) || items.every((item) => item === '' || isName(item));
}

const NAME: ArgumentRule = { text: 'a string that is not empty', accepts: isName };
const SQL: ArgumentRule = {
  text: 'a SQL condition, as a string',
  accepts: (value) => isName(value) && value.trim() !== '',
};
const NAMES: ArgumentRule = { text: 'one or more different member names', accepts: isNameList };
const FLAG: ArgumentRule = { text: 'true or false', accepts: (value) => typeof value === 'boolean' };

const KNOWN_TYPE = oneOf(Object.keys(SCALAR_FAMILIES).filter((type) => type !== 'unknown'));
const TYPE: ArgumentRule = {
  text: KNOWN_TYPE.text,
  accepts: (value) => value === 'unknown' || KNOWN_TYPE.accepts(value),
  suggest: (value) => adviceForType(value) ?? KNOWN_TYPE.suggest(value),
};

const ARGUMENT_RULES = new Map<PropertyKey, ArgumentRule>([
  ['name', NAME],
  ['table', NAME],
  ['schema', NAME],
  ['column', NAME],
  ['columnType', { text: 'a SQL type, as a string', accepts: (value) => value === '' || isName(value) }],
  ['filter', SQL],
  ['checkSql', SQL],
  ['defaultSql', NAME],
  ['computedColumnSql', NAME],
  ['constraintName', NAME],
  ['enumType', NAME],
  ['collation', NAME],
  ['comment', NAME],
  ['property', NAME],
  ['sql', { ...SQL, text: 'a SQL expression, as a string' }],
  ['descending', FLAG],
  ['method', matching(/^[a-z_]\w*$/i, "a name such as 'gin'")],
  ['operatorClass', matching(/^([a-z_]\w*\.)?[a-z_]\w*$/i, "a name such as 'text_pattern_ops'")],
  ['inverse', NAME],
  ['primaryKey', NAMES],
  ['foreignKey', NAMES],
  ['principalKey', NAMES],
  ['properties', NAMES],
  ['isAbstract', FLAG],
  ['isRequired', FLAG],
  ['isArray', FLAG],
  ['isGenerated', FLAG],
  ['isUnique', FLAG],
  ['isConcurrencyToken', FLAG],
  ['isRowVersion', FLAG],
  [
    'values',
    {
      text: 'an enum, or a list of one or more values that are all strings or all numbers',
      accepts: isValueList,
    },
  ],
  ['maxLength', integerFrom(1)],
  ['precision', integerFrom(1)],
  ['scale', integerFrom(0)],
  ['type', TYPE],
  ['deleteBehavior', oneOf(Object.keys(DeleteBehavior))],
  ['updateBehavior', oneOf(UPDATE_BEHAVIORS)],
  ['deferral', oneOf(DEFERRALS)],
  ['accessMode', oneOf(Object.keys(PropertyAccessMode))],
  ['conversion', { text: '{ type, toDatabase, fromDatabase }', accepts: isConversion }],
  [
    'target',
    {
      text: 'a function: () => Blog for a reference, or () => [Post] for a collection',
      accepts: (value) => typeof value === 'function',
    },
  ],
  [
    'field',
    {
      text: 'the name of a field that is not #private',
      accepts: (value) => isName(value) && value[0] !== '#',
    },
  ],
  [
    'discriminatorValue',
    { text: 'a string or a whole number', accepts: (value) => isName(value) || Number.isSafeInteger(value) },
  ],
]);

/** The class and member on which a declaration was made. Mistakes in the declaration are reported there. */
export interface DeclarationSite {
  readonly facts: Pick<TypeFacts, 'mistakes'>;
  readonly member?: string | undefined;
  readonly isAboutPrimaryKey?: boolean;
}

export function recordInvalidArgument(place: DeclarationSite, problem: string): void {
  const { member, isAboutPrimaryKey } = place;
  place.facts.mistakes.push({ code: 'invalid-argument', member, problem, isAboutPrimaryKey });
}

/** Returns whether a value is valid for the named setting. If it is not, records a mistake. */
export function checkArgument(
  place: DeclarationSite,
  name: PropertyKey,
  { value, reason }: Setting<unknown>,
): boolean {
  const rule = ARGUMENT_RULES.get(name);
  if (!rule || rule.accepts(value)) return true;
  const suggestion = rule.suggest?.(value) ?? '';
  recordInvalidArgument(
    place,
    `${reason} was given ${shown(value)}. Pass ${rule.text}. ${suggestion}`.trim(),
  );
  return false;
}

/** Records a setting, or a mistake if its value is not of the right kind. */
export function recordSetting<Values, Name extends keyof Values>(
  place: DeclarationSite,
  settings: Settings<Values>,
  name: Name,
  setting: Setting<Values[Name]>,
): void {
  if (checkArgument(place, name, setting)) settings[name] = setting;
}

/**
 * Checks the options object of a call. Records a mistake if it is not an object, and one for each unknown
 * option.
 */
export function checkOptions<Options extends object>(
  place: DeclarationSite,
  call: string,
  options: Options,
  known: readonly (keyof Options & string)[],
  adviceFor?: (option: string) => string | undefined,
): Partial<Options> {
  if (typeof options !== 'object' || options === null) {
    recordInvalidArgument(place, `${call} was given ${shown(options)}. Pass { ${known.join(', ')} }.`);
    return {};
  }
  for (const option in options) {
    if (known.includes(option)) continue;
    const advice =
      adviceFor?.(option) ?? (didYouMean(option, known).trim() || `Its options are ${quoted(known)}.`);
    recordInvalidArgument(place, `${call} has no option '${option}'. ${advice}`);
  }
  return options;
}
