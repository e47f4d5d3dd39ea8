import { TableFinder } from '../../introspection';
import {
  tableText,
  type DatabaseColumn,
  type DatabaseSchema,
  type MappedColumn,
  type TableName,
} from '../../relational';
import { groupBy } from '../../util/collections';
import type { Rule } from '../schema-change';

/** Something that a database has, with all the details that a migration must keep. */
export interface CatalogObject {
  readonly kind: ObjectKind;
  /** The table or view that it is, or that it belongs to. */
  readonly table: TableName;
  /** Empty for a table or a view, and for a constraint with no name. */
  readonly name: string;
  /** The columns of its table that it uses. */
  readonly columns: readonly string[];
  /** Its details, by names that can stand in a message: `comment`, `collation`. */
  readonly traits: Readonly<Record<string, string | null | undefined>>;
  /** The SQL that would make it again, in the form that its dialect needs. */
  readonly definition?: string;
  /** If the database cannot do without it, a clause that says why. */
  readonly whyNeeded?: string | null;
  /** Whether the database itself may replace it with an index that does the same. */
  readonly isImplicit?: boolean;
  /** Whether the database may change its name when its table is renamed. */
  readonly hasGeneratedName?: boolean;
}

export type ObjectKind =
  | Rule['kind']
  | 'table'
  | 'view'
  | 'column'
  | 'trigger'
  | 'policy'
  | 'rule'
  | 'sequence'
  | 'statistics'
  | 'exclusion constraint'
  | 'virtual table';

/** What a dialect reads about the tables that a migration touches, and about all that depends on them. */
export interface CatalogDetails {
  readonly objects: readonly CatalogObject[];
  /** Facts about the server that the dialect's statements depend on. */
  readonly settings?: Readonly<Record<string, string>>;
}

/** A database as it is at one moment of a migration. */
export class LiveSchema extends TableFinder {
  readonly #objects: ReadonlyMap<string, CatalogObject[]>;

  constructor(
    schema: DatabaseSchema,
    readonly catalog: CatalogDetails,
  ) {
    super(schema);
    this.#objects = groupBy(catalog.objects, ({ table }) => this.idOf(table));
  }

  objectsOf(table: TableName, kind: ObjectKind): CatalogObject[] {
    const objects = this.#objects.get(this.idOf(this.find(table) ?? table)) ?? [];
    return objects.filter((object) => object.kind === kind);
  }

  columnOf({ table, name }: MappedColumn): DatabaseColumn | undefined {
    const found = this.find(table);
    return found && this.findColumn(found, name);
  }
}

/** `the index by_title of Post`. */
export function objectText({ kind, table, name }: CatalogObject): string {
  if (kind === 'table' || kind === 'view') return `the ${kind} ${tableText(table)}`;
  if (kind === 'column') return `the column ${tableText(table)}.${name}`;
  const title = kind === 'unique' ? 'unique constraint' : kind;
  return `${name === '' ? `a ${title}` : `the ${title} ${name}`} of ${tableText(table)}`;
}
