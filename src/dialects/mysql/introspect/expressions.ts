import { delimited } from '../../../relational/text/quoting';
import { withoutOuterBrackets } from '../../../relational/text/tokens';
import type { MysqlServer } from '../schema/server';
import { LEXICON } from '../schema/type-mapping';
import type { ColumnRow } from './schema-sql';

export function expressionOf(server: MysqlServer, text: string): string {
  return withoutOuterBrackets(server.expressionInCatalog(text), LEXICON);
}

export function defaultOf(
  server: MysqlServer,
  { default_sql: sql, extra, type }: ColumnRow,
): string | undefined {
  if (sql === null || (server.quotesDefaults && sql === 'NULL')) return undefined;
  if (server.quotesDefaults || extra.includes('DEFAULT_GENERATED')) return expressionOf(server, sql);
  const isSql = /^(\w*int|decimal|float|double|bit)\b/.test(type) || (/binary/.test(type) && /^0x/.test(sql));
  return isSql && !type.includes('point') ? sql : stringLiteral(sql);
}

export function stringLiteral(text: string): string {
  return delimited(text.replaceAll('\\', '\\\\'), "'");
}
