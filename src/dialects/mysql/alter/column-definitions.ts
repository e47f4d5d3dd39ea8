import { keepsCollation, rewritesValues, sameNames, type LiveSchema } from '../../../alter';
import { phrases, type ColumnText } from '../../../introspection';
import type { Property } from '../../../model';
import { DdlWriter, type MappedColumn } from '../../../relational';
import { splitDefinition } from '../introspect/definitions';
import { mysql } from '../schema/dialect';
import { mysqlConversions } from './conversions';

const { quote } = mysql;
const writer = new DdlWriter(mysql);

/** `MODIFY` drops whatever it does not restate. So this writes a column as the database has it, but for what is changing. */
export class ColumnDefinitions {
  /** The checks that MariaDB has in a column's definition, and that have been dropped. */
  readonly #droppedChecks = new Set<Property>();

  constructor(private readonly live: LiveSchema | undefined) {}

  /** `old` is the column before the migration, and `field` is what it should be now. `rename` updates its expressions. */
  of(
    old: MappedColumn | undefined,
    field: MappedColumn,
    rename: (sql: string) => string = (sql) => sql,
  ): string {
    const written = old && this.#written(old);
    if (!old || !written) return writer.columnDefinition(field);
    const clause = (...keywords: string[]): string =>
      rename(
        written.clauses
          .filter(({ keyword }) => keywords.includes(keyword))
          .map(({ sql }) => sql)
          .join(' '),
      );
    const isRetyped = field.storeType !== old.storeType || rewritesValues(mysqlConversions, old, field);
    const collation = !isRetyped || keepsCollation(old, field) ? clause('character', 'collate') : '';
    const start = [quote(field.name), isRetyped ? field.storeType : written.type, collation];
    const end = [clause('invisible'), clause('comment'), this.#keepsCheck(old, field) && clause('check')];
    if (field.computedSql !== undefined) {
      const isSame = field.computedSql === old.computedSql;
      const expression = `GENERATED ALWAYS AS (${field.computedSql}) ${field.isVirtual ? 'VIRTUAL' : 'STORED'}`;
      return phrases(...start, isSame && !isRetyped ? clause('generated', 'not') : expression, ...end).join(
        ' ',
      );
    }
    return phrases(
      ...start,
      field.isNullable ? 'NULL' : 'NOT NULL',
      clause('srid'),
      withDigitsOf(field, this.#defaultOf(old, field, clause('default'), isRetyped)),
      withDigitsOf(field, clause('on')),
      field.isIdentity === old.isIdentity ? clause('auto_increment') : field.isIdentity && mysql.identity,
      ...end,
    ).join(' ');
  }

  /** A column that only holds text while it is converted. It keeps nothing that depends on its type. */
  asText(field: MappedColumn): string {
    return writer.columnDefinition({
      ...field,
      storeType: 'varchar(255)',
      isIdentity: false,
      defaultSql: undefined,
    });
  }

  markCheckDropped({ property }: MappedColumn): void {
    this.#droppedChecks.add(property);
  }

  #written({ table, name }: MappedColumn): ColumnText | undefined {
    const object = this.live?.objectsOf(table, 'column').find((each) => sameNames([each.name], [name]));
    return object && splitDefinition(`(${quote(name)} ${object.definition})`).columns[0];
  }

  #keepsCheck(old: MappedColumn, field: MappedColumn): boolean {
    const isJsonType = this.live?.columnOf(old)?.storeType === 'json';
    return !this.#droppedChecks.has(old.property) && !(isJsonType && field.storeType !== old.storeType);
  }

  #defaultOf(old: MappedColumn, field: MappedColumn, written: string, isRetyped: boolean): string {
    if (
      field.defaultSql !== old.defaultSql ||
      (isRetyped && field.defaultSql !== undefined) ||
      field.isIdentity
    ) {
      return field.defaultSql === undefined ? '' : `DEFAULT (${field.defaultSql})`;
    }
    if (written === 'DEFAULT NULL') return '';
    // The definition has a question mark in place of an emoji.
    return /^DEFAULT '.*\?/s.test(written) ? `DEFAULT ${this.live!.columnOf(old)!.defaultSql}` : written;
  }
}

/** `CURRENT_TIMESTAMP` must have as many digits as its column. */
function withDigitsOf({ sqlType: { fractionDigits } }: MappedColumn, clause: string): string {
  if (fractionDigits === undefined) return clause;
  return clause.replace(
    /^(DEFAULT|ON UPDATE) current_timestamp(\(\d*\))?$/i,
    `$1 CURRENT_TIMESTAMP(${fractionDigits})`,
  );
}
