// People bring the words of SQL and of other ORMs. A list of relata's own words does not tell them which one to use.

const TYPES: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/\[\]$|array$/, "For an array, give the type of its items, as in { type: 'string', array: true }."],
  [/^(simple-)?enum$/, 'For an enum, write { values: TheEnum }, and no type.'],
  [/^number$/, "Write 'int' for a whole number, or 'float' for any other."],
  [/^(n?(var)?char|(tiny|medium|long)?text|character( varying)?|string)$/, "Write 'string'."],
  [/^(integer|(tiny|small|medium)int|int[24])$/, "Write 'int'."],
  [/^(double( precision)?|real)$/, "Write 'float'."],
  [/^(numeric|money)$/, "Write 'decimal'."],
  [/^bool(ean)?$/, "Write 'boolean'."],
  [/^timestamp/, "Write 'datetime'."],
  [/^date$/, "Write 'datetime' for a Date, or 'date' for text such as '2030-01-31'."],
  [/^((tiny|medium|long)?blob|bytea|bytes|varbinary|buffer)$/, "Write 'binary'."],
  [/^(jsonb|simple-json|object)$/, "Write 'json'."],
];

/** What to write in place of a type such as `'varchar'` or `String`. */
export function adviceForType(given: unknown): string | undefined {
  const name = typeof given === 'function' ? given.name : given;
  if (typeof name !== 'string') return undefined;
  const bareName = name.toLowerCase().replace(/\(.*\)/, '');
  return TYPES.find(([pattern]) => pattern.test(bareName))?.[1];
}

const NULLABLE = 'A property is nullable unless it has @Required(), or its reflected type cannot be null.';

const PROPERTY_OPTIONS = new Map([
  ['nullable', NULLABLE],
  ['optional', NULLABLE],
  ['required', NULLABLE],
  ['name', "To name the column, use 'column'."],
  ['fieldName', "To name the column, use 'column'."],
  ['length', "Use 'maxLength'."],
  ['enum', "Use 'values'."],
  ['primary', 'Write @Key() on the member.'],
  ['version', 'Write @Version() on the member.'],
  ['index', 'Write @Index() above the class.'],
  ['defaultRaw', "Use 'defaultSql'."],
  ['transformer', 'Call hasConversion() in the fluent builder.'],
]);

/** What to write in place of another ORM's option of `@Property`, such as `nullable`. */
export function adviceForPropertyOption(option: string): string | undefined {
  return PROPERTY_OPTIONS.get(option);
}
