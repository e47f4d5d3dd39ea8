// A column may be of an enum or a domain that the model does not declare. That type limits its values too.
import {
  newValuesOf,
  Refusal,
  type Action,
  type LiveSchema,
  type Procedure,
  type SchemaChange,
} from '../../../alter';
import { valueListOf } from '../../../introspection';
import { tableText, type MappedColumn } from '../../../relational';
import { shown } from '../../../util/text';
import { text } from '../schema/dialect';
import { LEXICON } from '../schema/types';

/** Adds the labels that an enum lacks, and refuses a value that a domain would refuse. */
export function allowNewValues({ tables }: SchemaChange, live: LiveSchema | undefined): Action[] {
  return tables
    .flatMap(({ columns }) => columns)
    .flatMap(({ from, to, newLabels = [] }): Action[] => {
      const actual = from && live?.columnOf(from);
      if (!from || actual?.baseType === undefined || from.storeType !== to.storeType) return [];
      const type = actual.storeType.replace(/\[\]$/, '');
      if (actual.enumValues) {
        return newLabels.map((label) => ({
          sql: `ALTER TYPE ${type} ADD VALUE IF NOT EXISTS ${text(label)}`,
        }));
      }
      const isUnlisted = from.property.values !== undefined && to.property.values === undefined;
      return isUnlisted || newValuesOf(from, to).length > 0 ? [checkDomain(type, from, to)] : [];
    });
}

function checkDomain(domain: string, from: MappedColumn, to: MappedColumn): Procedure {
  const refusal = (what: string): Refusal =>
    new Refusal(
      `${tableText(to.table)}.${to.name} is of the domain ${domain}, which refuses ${what}. Other columns may share that domain, so change it yourself, in a step before the planned ones.`,
    );
  return {
    kind: 'procedure',
    script: [],
    async run(connection) {
      for (const value of newValuesOf(from, to)) {
        await connection.query(`SELECT CAST(${text(value)} AS ${domain})`).catch(() => {
          throw refusal(`the new value ${shown(value)}`);
        });
      }
      if (to.property.values) return;
      const checks = await connection.query(
        `SELECT pg_get_expr(conbin, 0) AS condition FROM pg_constraint WHERE contypid = ${text(domain)}::regtype AND contype = 'c'`,
      );
      if (checks.some(({ condition }) => valueListOf(condition as string, LEXICON))) {
        throw refusal('any value that it does not list');
      }
    },
  };
}
