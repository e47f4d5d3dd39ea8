import { clauseText, foreignKeyClausesOf, phrases } from '../introspection';
import {
  DdlWriter,
  is,
  quoteTable,
  tokenize,
  type Dialect,
  type ForeignKey,
  type Lexicon,
  type Quote,
  type Token,
} from '../relational';
import { namesOf } from '../util/text';
import { isUnique, sqlOf } from './constraint-changes';
import type { NewRule } from './rule-work';
import { renamedColumn, type TableChange } from './schema-change';
import { edited } from './sql-text';

/** Writes the statement that adds a rule. One that is made again gets the options that it had in the database. */
export class RuleWriter {
  readonly #writer: DdlWriter;

  constructor(
    private readonly dialect: Dialect,
    private readonly lexicon: Lexicon,
  ) {
    this.#writer = new DdlWriter(dialect);
  }

  add(table: TableChange, { rule, previous }: NewRule): string {
    const add = `ALTER TABLE ${quoteTable(table.name, this.dialect.quote)} ADD`;
    if (rule.kind === 'check' || rule.kind === 'foreign key') {
      return `${add} ${this.constraint({ rule, previous })}`;
    }
    const definition = previous?.object?.definition;
    const parts = definition && withNewColumnNames(definition, table, this.lexicon, this.dialect.quote);
    const isIndex = parts ? previous.kind === 'index' || sqlOf(rule) !== undefined : rule.kind === 'index';
    if (isIndex) {
      const index = { ...rule, isUnique: isUnique(rule), filter: sqlOf(rule) };
      return this.#writer.createIndex(table.name, index, previous?.kind === 'index' ? parts : undefined);
    }
    return `${add} ${parts ? `CONSTRAINT ${this.dialect.quote(rule.name)} ${parts}` : this.constraint({ rule })}`;
  }

  /** A constraint as `CREATE TABLE` has it. */
  constraint({ rule, previous }: NewRule): string {
    if (rule.kind === 'check') {
      const sql = `CHECK (${rule.sql}) ${previous?.object?.traits.enforcement ?? ''}`.trimEnd();
      return clauseText({ keyword: 'check', name: rule.name, sql }, this.dialect.quote);
    }
    if (rule.kind !== 'foreign key') {
      return this.#writer.keyDefinition(rule, rule.kind === 'primary key' ? 'PRIMARY KEY' : 'UNIQUE');
    }
    const definition = previous?.object?.definition;
    if (definition === undefined) return this.#writer.foreignKeyDefinition(rule);
    const keepsDeleteRule = previous!.keepsDeleteRule && !rule.nulledColumns;
    return this.foreignKey(rule, definition, keepsDeleteRule ? undefined : this.#writer.deleteRule(rule));
  }

  /** A foreign key with the options in a definition that the database gave. */
  foreignKey(foreignKey: ForeignKey, definition: string, deleteRule?: string): string {
    const { match, onDelete, onUpdate, others } = foreignKeyClausesOf(definition, this.lexicon);
    const start = [
      this.#writer.keyDefinition(foreignKey, 'FOREIGN KEY'),
      this.#writer.references(foreignKey),
    ];
    return phrases(...start, match, deleteRule ?? onDelete, onUpdate, others).join(' ');
  }
}

/** Writes a table's new column names into a definition that the database gave. */
export function withNewColumnNames(sql: string, table: TableChange, lexicon: Lexicon, quote: Quote): string {
  const tokens = tokenize(sql, lexicon);
  const isColumn = ({ kind, value }: Token, position: number): boolean => {
    if (is(tokens[position - 1], '::', 'collate', 'using')) return false;
    if (kind !== 'word') return kind === 'name';
    // MySQL quotes every column. The others print keywords in another case than a column that has no quotes.
    return (
      !lexicon.hasBackslashEscapes &&
      !is(tokens[position + 1], '(') &&
      namesOf(table.from!.columns).includes(value)
    );
  };
  const edits = tokens.filter(isColumn).flatMap(({ value, start, end }) => {
    const name = renamedColumn(table, value);
    return name === value ? [] : { start, end, text: quote(name) };
  });
  return edited(sql, edits);
}
