import { delimited, withoutOuterBrackets, type DatabaseColumn } from '../../../relational';
import type { MysqlServer } from './server';
import { LEXICON } from './types';

export interface ColumnRow {
  owner: string;
  name: string;
  type: string;
  nullable: 'YES' | 'NO';
  default_sql: string | null;
  extra: string;
  expression: string | null;
  charset: string | null;
  collation: string | null;
  comment: string;
}

/** Selects a `ColumnRow` from `information_schema.columns`. */
export const COLUMN_FIELDS = `table_name AS owner, column_name AS name, CAST(column_type AS CHAR) AS type, is_nullable AS nullable,
  CAST(column_default AS CHAR) AS default_sql, extra AS extra, generation_expression AS expression,
  character_set_name AS charset, collation_name AS collation, CAST(column_comment AS CHAR) AS comment`;

export const WITHOUT_ROLLBACK = ['MyISAM', 'Aria', 'MEMORY', 'CSV', 'ARCHIVE', 'MRG_MyISAM'];

export function columnInCatalog(server: MysqlServer, row: ColumnRow): DatabaseColumn {
  const isComputed = /(VIRTUAL|STORED|PERSISTENT) GENERATED/i.test(row.extra);
  return {
    name: row.name,
    storeType: row.type,
    isNullable: row.nullable === 'YES',
    isIdentity: /auto_increment/i.test(row.extra),
    defaultSql: isComputed ? undefined : defaultOf(server, row),
    computedSql: isComputed ? expressionOf(server, row.expression ?? '') : undefined,
    isVirtual: /VIRTUAL GENERATED/i.test(row.extra),
    onUpdateSql: /on update ([^\s,]+)/i.exec(row.extra)?.[1],
    collation: row.collation ?? undefined,
    comment: row.comment || undefined,
  };
}

export function expressionOf(server: MysqlServer, text: string): string {
  return withoutOuterBrackets(server.expressionInCatalog(text), LEXICON);
}

function defaultOf(server: MysqlServer, { default_sql: sql, extra, type }: ColumnRow): string | undefined {
  if (sql === null || (server.quotesDefaults && sql === 'NULL')) return undefined;
  if (server.quotesDefaults || extra.includes('DEFAULT_GENERATED')) return expressionOf(server, sql);
  const isSql = /^(\w*int|decimal|float|double|bit)\b/.test(type) || (/binary/.test(type) && /^0x/.test(sql));
  return isSql && !type.includes('point') ? sql : stringLiteral(sql);
}

export function stringLiteral(text: string): string {
  return delimited(text.replaceAll('\\', '\\\\'), "'");
}
