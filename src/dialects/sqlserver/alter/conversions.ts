import type { Conversions } from '../../../alter';
import type { MappedColumn } from '../../../relational';

const UTF8 = 'COLLATE Latin1_General_100_BIN2_UTF8';

function typed(value: string, { type, storeType }: MappedColumn): string {
  return `CAST(${value} AS ${type === 'string' || type === 'binary' ? storeType.replace(/\(\d+\)/, '(max)') : storeType})`;
}

function toText(value: string, { type, isArray }: MappedColumn): string {
  if (isArray) return value;
  if (type === 'boolean') return `CASE ${value} WHEN 1 THEN N'true' WHEN 0 THEN N'false' END`;
  if (type === 'datetime') return `FORMAT(SWITCHOFFSET(${value}, 0), 'yyyy-MM-ddTHH:mm:ss.fffZ', 'en-US')`;
  if (type === 'uuid') return `LOWER(CONVERT(nvarchar(36), ${value}))`;
  if (type === 'float') return `FORMAT(CAST(${value} AS float), 'R', 'en-US')`;
  // An XML document is the one place where SQL Server reads bytes as UTF-8 whatever the database's collation is.
  if (type === 'binary') {
    return `TRY_CAST(CAST('<![CDATA[' AS varbinary(max)) + ${value} + CAST(']]>' AS varbinary(max)) AS xml).value('.', 'nvarchar(max)')`;
  }
  return `CONVERT(nvarchar(max), ${value})`;
}

function fromText(text: string, to: MappedColumn): string {
  if (to.type === 'binary') return `CAST(CAST(${text} ${UTF8} AS varchar(max)) AS varbinary(max))`;
  if (to.type === 'json') return text;
  return typed(to.type === 'int' || to.type === 'bigint' ? `CAST(${text} AS decimal(38, 18))` : text, to);
}

function isValid(text: string, to: MappedColumn): string {
  if (to.type === 'json') return `ISJSON(N'[' + ${text} + N']') = 1 AND ${text} <> N''`;
  const attempt = (type: string, value = text): string => `TRY_CAST(${value} AS ${type})`;
  const exact = attempt('decimal(38, 18)', `LEFT(${text}, 4000)`);
  if (to.type === 'int' || to.type === 'bigint' || to.type === 'decimal') {
    return `${attempt(to.storeType, exact)} = ${exact}`;
  }
  // An empty string would give 0 or the year 1900, and a longer one would be cut.
  const length = to.type === 'uuid' ? '= 36' : to.type === 'date' ? '= 10' : 'BETWEEN 1 AND 100';
  return `LEN(${text}) ${length} AND ${attempt(to.storeType, `LEFT(${text}, 100)`)} IS NOT NULL`;
}

export const sqlserverConversions: Conversions = {
  typed,
  toText,
  fromText,
  isValid,
  isUtf8: (bytes) => `${toText(bytes, { type: 'binary' } as MappedColumn)} IS NOT NULL`,
  length: (value, { type }) =>
    type === 'binary' ? `DATALENGTH(${value})` : `DATALENGTH(CAST(${value} AS nvarchar(max))) / 2`,
};
