import { diagnostic, ModelError, type Model } from '../model';
import { SchemaMapping, scriptOf, type Dialect, type DialectName } from '../relational';
import { didYouMean } from '../util/nearest-name';
import { quoted, shown } from '../util/text';
import { mysql } from './mysql';
import { postgres } from './postgres';
import { sqlite } from './sqlite';
import { sqlserver } from './sqlserver';

const DIALECTS: Readonly<Record<DialectName, Dialect>> = { sqlite, postgres, mysql, sqlserver };

export const DIALECT_NAMES = Object.keys(DIALECTS);

export function dialectNamed(name: DialectName): Dialect {
  if (Object.hasOwn(DIALECTS, name)) return DIALECTS[name];
  const message = `There is no dialect called ${shown(name)}.${didYouMean(String(name), DIALECT_NAMES)} Pass one of ${quoted(DIALECT_NAMES)}.`;
  throw new ModelError([diagnostic('invalid-argument', undefined, undefined, message)]);
}

/**
 * The statements that create a model's tables and insert its `hasData` rows, to be run one at a time, in order.
 *
 * @example
 * ```ts
 * for (const statement of schemaSql(model, 'postgres')) await client.query(statement);
 * ```
 *
 * @throws ModelError listing each property with no known type, and everything that the database cannot create.
 */
export function schemaSql(model: Model, dialect: DialectName): string[] {
  return scriptOf(new SchemaMapping(model, dialectNamed(dialect)));
}
