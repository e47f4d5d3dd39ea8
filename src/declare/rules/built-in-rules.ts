import type { ScalarType, TypeFamily } from '../../values/scalar-type';
import { enumValues } from '../facts/enum-values';
import type { Rule } from './rule-storage';

/**
 * The type that a rule implies for a value. `any` means that the rule only requires a value to be present.
 */
type ImpliedType = ScalarType | TypeFamily | 'any';

// Every rule listed here rejects null and undefined. Custom rules do not affect the mapping, because only
// running them could show what they accept.
const RULE_NAMES: Partial<Record<ImpliedType, string>> = {
  int: 'isInt',
  boolean: 'isBoolean',
  datetime: 'isDate minDate maxDate',
  uuid: 'isUuid',
  decimal: 'isDecimal',
  json: `isArray isObject isNotEmptyObject arrayContains arrayNotContains arrayMaxSize arrayMinSize
    arrayNotEmpty arrayUnique`,
  number: 'isNumber isDivisibleBy isNegative isPositive max min',
  any: 'isDefined isNotEmpty isEnum isInstance isLatitude isLongitude',
  text: `isString contains notContains matches isLength maxLength minLength isAlpha isAlphanumeric isAscii
    isBIC isBase32 isBase58 isBase64 isBooleanString isBtcAddress isByteLength isCreditCard isCurrency
    isDataURI isDateString isEAN isEmail isEthereumAddress isFqdn IsFirebasePushId isFullWidth isHSL
    isHalfWidth isHash isHexColor isHexadecimal isIBAN isIp isIsbn isIsin isISO31661Alpha2 isISO31661Alpha3
    isISO31661Numeric isIso8601 isISRC isISSN isIdentityCard isJson isJwt isLatLong isLocale isLowercase
    isMacAddress isMagnetURI isMilitaryTime isMimeType isMobilePhone isMongoId isMultibyte isNumberString
    isOctal isPassportNumber isPhoneNumber isPort isPostalCode isRFC3339 isRgbColor isSemVer isStrongPassword
    isSurrogatePair isTimeZone isUppercase isUrl isVariableWidth isISO4217CurrencyCode isTaxId isISO6391`,
};

const IMPLIED_TYPES = new Map<string | undefined, ImpliedType>(
  Object.entries(RULE_NAMES).flatMap(([implied, names]) =>
    names.split(/\s+/).map((name) => [name, implied as ImpliedType] as const),
  ),
);

export function rejectsMissingValue({ name, constraints = [] }: Pick<Rule, 'name' | 'constraints'>): boolean {
  const [argument] = constraints;
  if (name === 'equals') return argument !== null && argument !== undefined;
  if (name === 'notEquals') return argument === null;
  if (name === 'isIn') {
    return Array.isArray(argument) && !argument.includes(null) && !argument.includes(undefined);
  }
  if (name === 'isNotIn') return Array.isArray(argument) && argument.includes(null);
  return IMPLIED_TYPES.has(name);
}

export function typeFromRule({ name, constraints = [] }: Rule): ScalarType | TypeFamily | undefined {
  if (name === 'isEnum') return typeOfValues(enumValues(constraints[0]));
  if (name === 'isIn') return typeOfValues(Array.isArray(constraints[0]) ? constraints[0] : []);
  const implied = IMPLIED_TYPES.get(name);
  return implied === 'any' ? undefined : implied;
}

export function maxLengthFromRule({ name, constraints = [] }: Rule): number | undefined {
  const position = name === 'isLength' ? 1 : 0;
  const length = name === 'maxLength' || name === 'isLength' ? constraints[position] : undefined;
  return Number.isSafeInteger(length) && (length as number) > 0 ? (length as number) : undefined;
}

function typeOfValues(values: readonly unknown[]): 'text' | 'int' | undefined {
  const present = values.filter((value) => value !== null && value !== undefined);
  if (present.length === 0) return undefined;
  if (present.every((value) => typeof value === 'string')) return 'text';
  return present.every(Number.isInteger) ? 'int' : undefined;
}
