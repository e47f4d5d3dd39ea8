import type { Annotations } from '../../model';
import { isPlainObject } from '../../util/type-guards';
import { SCALAR_FAMILIES, type ScalarType } from '../../values/scalar-type';
import { recordAnnotations } from '../facts/annotations';
import { checkOptions } from '../facts/arguments';
import { enumValues } from '../facts/enum-values';
import { adviceForPropertyOption } from '../facts/other-spellings';
import { byDecorator } from '../facts/setting';
import {
  flagDecorator,
  KEY_DECORATOR,
  memberDecorator,
  requireBrackets,
  type DecoratedMember,
  type MemberDecorator,
} from './member-decorator';

/** The options of the `@Property()` decorator. */
export interface PropertyOptions {
  /** Needed where the compiler reflects no type, and for `int`, `decimal`, `date`, `time`, `uuid` and `json`. */
  readonly type?: ScalarType;
  /** Makes the property an array of `type`. The column is a native array on PostgreSQL, and JSON elsewhere. */
  readonly array?: boolean;
  /** The column's name. By default it is the property's. */
  readonly column?: string;
  /** Replaces the column's SQL type. The text is written into the schema unchanged. */
  readonly columnType?: string;
  /** The maximum length: in characters for a `string`, in bytes for a `binary`. */
  readonly maxLength?: number;
  /** The maximum number of digits of a `decimal`. */
  readonly precision?: number;
  /** The number of a `decimal`'s digits that come after the point. */
  readonly scale?: number;
  /** The value that the database stores when a new object leaves the property `undefined`. */
  readonly default?: unknown;
  /** The same as `default`, but as a SQL expression. It is written into the schema unchanged. */
  readonly defaultSql?: string;
  /** Whether a value is generated for a new object that has none. */
  readonly generated?: boolean;
  /** Adds a unique index on the property. */
  readonly unique?: boolean;
  /** The allowed values, as a list or an enum. Validation and a check constraint refuse any other value. */
  readonly values?: readonly (string | number)[] | Readonly<Record<string, string | number>>;
  /** The name of a PostgreSQL enum type to hold `values`. Properties may share one. Other databases get a check. */
  readonly enumType?: string;
  /** The collation of a `string`'s column, as the database names it. */
  readonly collation?: string;
  /** The column's comment in the database. */
  readonly comment?: string;
  /** Your own JSON data, for tools that read the model. */
  readonly annotations?: Annotations;
}

const SETTING_OF_OPTION = {
  type: 'type',
  array: 'isArray',
  column: 'column',
  columnType: 'columnType',
  maxLength: 'maxLength',
  precision: 'precision',
  scale: 'scale',
  default: 'defaultValue',
  defaultSql: 'defaultSql',
  generated: 'isGenerated',
  unique: 'isUnique',
  values: 'values',
  enumType: 'enumType',
  collation: 'collation',
  comment: 'comment',
} as const;

const OPTIONS = [...Object.keys(SETTING_OF_OPTION), 'annotations'] as (keyof PropertyOptions)[];
const REASONS = new Map(OPTIONS.map((option) => [option, `@Property({ ${option} })`]));
// Most properties have only these two settings, so they are made once and shared.
const TYPE_SETTINGS = new Map(
  (Object.keys(SCALAR_FAMILIES) as ScalarType[]).map((type) => [
    type,
    byDecorator(type, REASONS.get('type')!),
  ]),
);
const IS_SCALAR = byDecorator(true as const, '@Property()');

const KEY = flagDecorator(KEY_DECORATOR, 'isKey');
const REQUIRED = flagDecorator('@Required()', 'isRequired');
const CONCURRENCY_CHECK = flagDecorator('@ConcurrencyCheck()', 'isConcurrencyToken');
const VERSION = flagDecorator('@Version()', 'isRowVersion');
const NOT_MAPPED = flagDecorator('@NotMapped()', 'isIgnored');

/**
 * Maps a member to a column.
 *
 * @example
 * ```ts
 * @Property() title!: string;
 * @Property({ type: 'decimal', precision: 10, scale: 2 }) price!: string;
 * ```
 */
export function Property(options?: PropertyOptions): MemberDecorator;
export function Property(options: PropertyOptions = {}, misplaced?: unknown): MemberDecorator {
  requireBrackets('Property', misplaced);
  return memberDecorator('@Property()', recordProperty, options);
}

function recordProperty(member: DecoratedMember, options: PropertyOptions): void {
  member.settings.isScalar = IS_SCALAR;
  const given = checkOptions(member, '@Property()', options, OPTIONS, adviceForPropertyOption);
  let option: keyof PropertyOptions;
  for (option in given) {
    const reason = REASONS.get(option);
    if (option === 'annotations') {
      recordAnnotations(member, member.settings, byDecorator(given.annotations, reason!));
      continue;
    }
    const type = option === 'type' && TYPE_SETTINGS.get(given.type!);
    if (type) {
      member.settings.type = type;
      continue;
    }
    const value =
      option === 'values' && isPlainObject(given.values) ? enumValues(given.values) : given[option];
    if (reason && value !== undefined) member.set(SETTING_OF_OPTION[option], value, reason);
  }
}

/**
 * Makes a property part of the primary key. Several `@Key()` properties form a composite key, in declaration
 * order.
 *
 * @example
 * ```ts
 * @Key() id!: number;
 * ```
 */
export function Key(): MemberDecorator;
export function Key(_?: unknown, misplaced?: unknown): MemberDecorator {
  requireBrackets('Key', misplaced);
  return KEY;
}

/**
 * Makes a property non-null. On a dependent's navigation, it makes the relationship required, so deletes
 * cascade by default.
 *
 * @example
 * ```ts
 * @Required() title!: string;
 * @Required() @Navigation(() => Blog) blog!: Ref<Blog>;
 * ```
 */
export function Required(): MemberDecorator;
export function Required(_?: unknown, misplaced?: unknown): MemberDecorator {
  requireBrackets('Required', misplaced);
  return REQUIRED;
}

/** Makes an update or a delete fail if the property's stored value has changed since it was loaded. */
export function ConcurrencyCheck(): MemberDecorator;
export function ConcurrencyCheck(_?: unknown, misplaced?: unknown): MemberDecorator {
  requireBrackets('ConcurrencyCheck', misplaced);
  return CONCURRENCY_CHECK;
}

/**
 * Makes an integer property the row's version. It starts at 1, and relata raises it with each update. An update
 * or a delete fails if the stored version has changed since the row was loaded.
 *
 * @example
 * ```ts
 * @Version() version!: number;
 * ```
 */
export function Version(): MemberDecorator;
export function Version(_?: unknown, misplaced?: unknown): MemberDecorator {
  requireBrackets('Version', misplaced);
  return VERSION;
}

/** Leaves a member out of the model, whatever other decorators it has. */
export function NotMapped(): MemberDecorator;
export function NotMapped(_?: unknown, misplaced?: unknown): MemberDecorator {
  requireBrackets('NotMapped', misplaced);
  return NOT_MAPPED;
}
