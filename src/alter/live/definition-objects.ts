import {
  bracketedIn,
  foreignKeyClausesOf,
  type Clause,
  type ColumnText,
  type TableText,
} from '../../introspection';
import { splitAtCommas, textOf, type DatabaseTable, type Lexicon } from '../../relational';
import { namesOf } from '../../util/text';
import type { Rule } from '../schema-change';
import { mentions } from '../sql-text';
import type { CatalogObject } from './live-schema';

/** For each clause that describes a column, the trait that it is. */
const COLUMN_TRAITS: Readonly<Record<string, string>> = {
  not: 'nullability',
  default: 'default',
  collate: 'collation',
  generated: 'expression',
  as: 'expression',
  auto_increment: 'numbering',
  on: 'ON UPDATE value',
  invisible: 'visibility',
  comment: 'comment',
  srid: 'spatial reference system',
};

/** For each clause that is a constraint, its kind. */
const CONSTRAINT_KINDS: Readonly<Record<string, Rule['kind']>> = {
  primary: 'primary key',
  unique: 'unique',
  check: 'check',
  references: 'foreign key',
  foreign: 'foreign key',
};

/** A constraint in a table's definition, and the column in whose definition it is written, if any. */
export interface WrittenConstraint extends Clause {
  readonly kind: Rule['kind'];
  readonly column?: string;
}

export function isConstraint({ keyword }: Clause): boolean {
  return Object.hasOwn(CONSTRAINT_KINDS, keyword);
}

/** In the order in which they are written. */
export function constraintsIn({ columns, constraints }: TableText): WrittenConstraint[] {
  const clauses = [
    ...columns.flatMap(({ name, clauses }) =>
      clauses.filter(isConstraint).map((clause) => ({ ...clause, column: name })),
    ),
    ...constraints.filter(isConstraint),
  ];
  return clauses.map((clause) => ({ ...clause, kind: CONSTRAINT_KINDS[clause.keyword]! }));
}

export function columnObject(table: DatabaseTable, { name, type, clauses }: ColumnText): CatalogObject {
  const described = clauses.filter(({ keyword }) => Object.hasOwn(COLUMN_TRAITS, keyword));
  return {
    kind: 'column',
    table,
    name,
    columns: [name],
    traits: {
      type,
      ...Object.fromEntries(described.map(({ keyword, sql }) => [COLUMN_TRAITS[keyword]!, sql])),
    },
  };
}

export function constraintObject(
  table: DatabaseTable,
  constraint: WrittenConstraint,
  lexicon: Lexicon,
): CatalogObject {
  const { kind, name, sql, column } = constraint;
  const object = { kind, table, name, definition: sql };
  const bracketed = bracketedIn(sql, lexicon);
  if (kind === 'check') {
    const condition = textOf(sql, bracketed);
    const enforcement = sql.slice(bracketed.at(-1)?.end).replace(/^\W+/, '');
    return { ...object, columns: columnsUsedBy(condition, table), traits: { condition, enforcement } };
  }
  const columns = column === undefined ? splitAtCommas(bracketed).map(([first]) => first!.value) : [column];
  return {
    ...object,
    columns,
    traits: kind === 'foreign key' ? foreignKeyTraits(sql, lexicon) : { definition: sql },
  };
}

export function foreignKeyTraits(definition: string, lexicon: Lexicon): CatalogObject['traits'] {
  const { match, onDelete, onUpdate, others } = foreignKeyClausesOf(definition, lexicon);
  return { 'MATCH rule': match, 'ON DELETE rule': onDelete, 'ON UPDATE rule': onUpdate, options: others };
}

export function columnsUsedBy(sql: string, { columns }: DatabaseTable): string[] {
  return namesOf(columns).filter((name) => mentions(sql, name));
}
