/** The parts of a decimal number, as text. */
export interface DecimalParts {
  readonly sign: '' | '-';
  /** The digits before the point, without leading zeros. It is empty for a number such as 0.5. */
  readonly whole: string;
  readonly fraction: string;
}

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

export function parseDecimal(text: string): DecimalParts | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  const digits = whole + fraction;
  if (digits === '') return undefined;
  const point = whole.length + Number(exponent);
  const padded = point < 0 ? '0'.repeat(-point) + digits : digits.padEnd(point, '0');
  return {
    sign: sign === '-' && /[1-9]/.test(digits) ? '-' : '',
    whole: padded.slice(0, Math.max(point, 0)).replace(/^0+/, ''),
    fraction: padded.slice(Math.max(point, 0)),
  };
}

/** Writes at least `scale` digits after the point. Digits beyond that are kept, except for trailing zeros. */
export function formatDecimal({ sign, whole, fraction }: DecimalParts, scale = fraction.length): string {
  const kept = withoutTrailingZeros(fraction).padEnd(scale, '0');
  return `${sign}${whole || '0'}${kept && '.'}${kept}`;
}

/** The canonical text of a decimal: `'1.50'` and `'01.5'` both give `'1.5'`. */
export function shortestDecimal(text: string): string {
  const digits = parseDecimal(text);
  return digits ? formatDecimal(digits, 0) : text;
}

export function fitsPrecision(text: string, precision: number, scale: number): boolean {
  const { whole, fraction } = parseDecimal(text)!;
  return whole.length <= precision - scale && withoutTrailingZeros(fraction).length <= scale;
}

function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

/** Whether a JavaScript number cannot hold all the digits of a decimal. */
export function isRoundedAsNumber(text: string): boolean {
  return shortestDecimal(text) !== shortestDecimal(String(Number(text)));
}

interface Digits {
  readonly precision?: number | undefined;
  readonly scale?: number | undefined;
}

export function hasFewerDigits(from: Digits, { precision, scale = 0 }: Digits): boolean {
  if (precision === undefined) return false;
  return (
    from.precision === undefined ||
    scale < (from.scale ?? 0) ||
    precision - scale < from.precision - (from.scale ?? 0)
  );
}
