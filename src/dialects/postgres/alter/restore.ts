import type { CatalogObject, Difference } from '../../../alter';
import { quoteTable } from '../../../relational';
import { postgres, text } from '../schema/dialect';

const { quote } = postgres;

/** Statements that give an object a trait back, which it lost when it was made again. There are none for a trait that cannot be set. */
export function restore({ before, after, trait }: Difference): string[] {
  if (!after || trait === undefined) return [];
  const value = before.traits[trait] ?? undefined;
  if (trait === 'privileges') return restorePrivileges(after, value ?? '');
  const table = quoteTable(after.table, quote);
  if (trait === 'comment') {
    return [`COMMENT ON ${subjectOf(after, table)} IS ${value === undefined ? 'NULL' : text(value)}`];
  }
  const statement = value && setting(after, trait, value, table);
  return statement ? [statement] : [];
}

function subjectOf({ kind, name, table: { schema }, traits }: CatalogObject, table: string): string {
  if (kind === 'table' || kind === 'view') return `${traits.form} ${table}`;
  if (kind === 'column') return `COLUMN ${table}.${quote(name)}`;
  if (kind === 'index') return `INDEX ${quoteTable({ schema, name }, quote)}`;
  const keyword = ['trigger', 'rule', 'policy'].includes(kind) ? kind.toUpperCase() : 'CONSTRAINT';
  return `${keyword} ${quote(name)} ON ${table}`;
}

function setting(object: CatalogObject, trait: string, value: string, table: string): string | undefined {
  const { kind } = object;
  const name = quote(object.name);
  const [alter, column] = [`ALTER TABLE ${table}`, `ALTER TABLE ${table} ALTER COLUMN ${name}`];
  const index = `ALTER INDEX ${quoteTable({ schema: object.table.schema, name: object.name }, quote)}`;
  switch (trait) {
    case 'owner':
      return `${alter} OWNER TO ${value}`;
    case 'tablespace':
      return `${kind === 'view' ? alter : index} SET TABLESPACE ${quote(value)}`;
    case 'storage options':
      return `${index} SET (${value})`;
    case 'replica identity':
      return `${alter} REPLICA IDENTITY USING INDEX ${name}`;
    case 'clustering':
      return `${alter} CLUSTER ON ${name}`;
    case 'state':
      return `${alter} ${value} ${kind.toUpperCase()} ${name}`;
    // A table's default that changed may have changed for a reason. A view's was only lost.
    case 'default':
      return object.traits.type === undefined ? `${column} SET DEFAULT ${value}` : undefined;
    case 'storage':
    case 'compression':
      return `${column} SET ${trait.toUpperCase()} ${value}`;
    case 'statistics target':
      return `${column} SET STATISTICS ${value}`;
    case 'options':
      return kind === 'column' ? `${column} SET (${value})` : undefined;
    default:
      return undefined;
  }
}

/** Default privileges may have given the new object more than the old one had. */
function restorePrivileges({ kind, table, name, traits }: CatalogObject, wanted: string): string[] {
  const linesOf = (list: string | null | undefined): string[] => list?.split('\n').filter(Boolean) ?? [];
  const target = `${kind === 'column' ? `(${quote(name)}) ` : ''}ON ${quoteTable(table, quote)}`;
  const [old, present] = [linesOf(wanted), linesOf(traits.privileges)];
  const withoutGrantOption = (line: string): string => line.replace(/ WITH GRANT OPTION$/, '');
  return [
    ...present
      .filter((line) => !old.includes(line))
      .map((line) => `REVOKE ${withoutGrantOption(line).replace(' TO ', () => ` ${target} FROM `)}`),
    ...old
      .filter((line) => !present.includes(line))
      .map((line) => `GRANT ${line.replace(' TO ', () => ` ${target} TO `)}`),
  ];
}
