/** A decimal number as text, taken apart. */
export interface Digits {
  readonly sign: '' | '-';
  /** With no leading zeros, so empty below one. */
  readonly whole: string;
  readonly fraction: string;
}

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

export function parseDecimal(text: string): Digits | undefined {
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

/** Writes at least `scale` digits after the point, and more only where they are not zeros. */
export function formatDecimal({ sign, whole, fraction }: Digits, scale = fraction.length): string {
  const kept = withoutTrailingZeros(fraction).padEnd(scale, '0');
  return `${sign}${whole || '0'}${kept && '.'}${kept}`;
}

/** The one spelling that all equal decimals share. */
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
