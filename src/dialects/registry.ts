import { diagnostic, ModelError } from '../model/diagnostic';
import type { Dialect, DialectName } from '../relational/dialect';
import { didYouMean } from '../util/nearest-name';
import { quoted, shown } from '../util/text';
import { mysql } from './mysql/schema/dialect';
import { postgres } from './postgres/schema/dialect';
import { sqlite } from './sqlite/schema/dialect';
import { sqlserver } from './sqlserver/schema/dialect';

const DIALECTS: Readonly<Record<DialectName, Dialect>> = { sqlite, postgres, mysql, sqlserver };

export const DIALECT_NAMES = Object.keys(DIALECTS);

export function dialectNamed(name: DialectName): Dialect {
  if (Object.hasOwn(DIALECTS, name)) return DIALECTS[name];
  const message = `There is no dialect called ${shown(name)}.${didYouMean(String(name), DIALECT_NAMES)} Pass one of ${quoted(DIALECT_NAMES)}.`;
  throw new ModelError([diagnostic('invalid-argument', undefined, undefined, message)]);
}
