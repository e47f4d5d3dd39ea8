import { typeArgumentsOf, type LiveColumn } from '../../../sql/catalog';

/** The column types that relata treats alike. */
export type TypeFamily = (typeof FAMILIES)[number][0] | 'other';

const FAMILIES = [
  ['text', /^(varchar|(tiny|medium|long)?text)$/],
  ['padded', /^char$/],
  ['enum', /^enum$/],
  ['set', /^set$/],
  ['integer', /^((tiny|small|medium|big)?int|boolean)$/],
  ['bit', /^bit$/],
  ['decimal', /^decimal$/],
  ['double', /^double$/],
  ['float', /^float$/],
  ['datetime', /^datetime$/],
  ['timestamp', /^timestamp$/],
  ['date', /^date$/],
  ['time', /^time$/],
  ['year', /^year$/],
  ['geometry', /^(geometry|geom(etry)?collection|(multi)?(point|linestring|polygon))$/],
  ['json', /^json$/],
  ['bytes', /^(varbinary|(tiny|medium|long)?blob)$/],
  ['paddedBytes', /^binary$/],
] as const;

export interface MysqlType {
  readonly family: TypeFamily;
  readonly name: string;
  /** The length, the precision, or the digits after the second. */
  readonly size: number | undefined;
  readonly scale: number;
  readonly isUnsigned: boolean;
  /** Whether a driver may parse the column as JSON. To the catalog, MariaDB's `json` is text with a binary collation. */
  readonly mayBeJson: boolean;
  /** The members of an enum or a set. */
  readonly labels: readonly string[];
}

export function mysqlTypeOf({ type, collation }: LiveColumn): MysqlType {
  const name = /^\w*/.exec(type)![0].toLowerCase();
  const family = FAMILIES.find(([, pattern]) => pattern.test(name))?.[0] ?? 'other';
  const labels = (type.match(/'(?:[^']|'')*'/g) ?? []).map((label) =>
    label.slice(1, -1).replaceAll("''", "'").replaceAll('\\\\', '\\'),
  );
  const [size, scale = 0] = labels.length > 0 ? [] : typeArgumentsOf(type);
  const isUnsigned = labels.length === 0 && /unsigned/i.test(type);
  const mayBeJson = family === 'json' || (name === 'longtext' && collation === 'utf8mb4_bin');
  return { family, name, size, scale, isUnsigned, mayBeJson, labels };
}

export function isText({ family }: MysqlType): boolean {
  return family === 'text' || family === 'padded' || family === 'enum' || family === 'set';
}

export function isExactNumber({ family }: MysqlType): boolean {
  return family === 'integer' || family === 'decimal';
}

export function isInstant({ family }: MysqlType): boolean {
  return family === 'datetime' || family === 'timestamp';
}
