import { essentialTokens } from '../introspection';
import { is, tokenize, type DatabaseIndexPart, type TableIndexPart } from '../relational';
import { isSubset } from '../util/collections';
import type { TableComparison } from './table-comparison';

/** Functions that each server prints under their own name. A call of one is never a call of another. */
const KEPT_FUNCTIONS = /^(lower|upper|md5|abs|reverse|coalesce|left|right|to_tsvector)$/i;

/** Whether a part of the model's index and a part of the database's may be the same column or expression. */
export function isSameSubject(
  comparison: TableComparison,
  wanted: TableIndexPart,
  found: TableIndexPart,
): boolean {
  const { lexicon } = comparison.introspector;
  if (wanted.sql === undefined) {
    return found.column !== undefined && comparison.findColumn(wanted.column!)?.name === found.column;
  }
  if (found.sql === undefined) {
    // A database takes an expression that is only a name for the column itself.
    const [name, more] = essentialTokens(wanted.sql, lexicon);
    return !more && comparison.findColumn(name?.value ?? '')?.name === found.column;
  }
  const callsIn = (sql: string): string[] =>
    tokenize(sql, lexicon).flatMap(({ kind, value }, at, all) =>
      kind === 'word' && KEPT_FUNCTIONS.test(value) && is(all[at + 1], '(') ? value.toLowerCase() : [],
    );
  return isSubset(callsIn(wanted.sql), callsIn(found.sql)) && comparison.mayBeSame(wanted.sql, found.sql);
}

/** Whether a part of the database's index has the subject and the operator class that a part of the model's asks for. */
export function servesPart(
  comparison: TableComparison,
  found: DatabaseIndexPart | undefined,
  wanted: TableIndexPart,
): boolean {
  if (!found || !isSameSubject(comparison, wanted, found)) return false;
  const withoutSchema = (name: string | undefined): string | undefined =>
    name?.replace(/.*\./, '').toLowerCase();
  return (
    wanted.operatorClass === undefined ||
    withoutSchema(wanted.operatorClass) === withoutSchema(found.operatorClass ?? found.usualOperatorClass)
  );
}
