import { dialectNamed } from '../../dialects';
import { ModelError, type Model, type Property } from '../../model';
import {
  mappingProblems,
  SchemaMapping,
  type MappedColumn,
  type MappedTable,
  type StoreDialectName,
} from '../../relational';
import { keyText, literalText } from '../../util/code-text';
import { compareText, firstFreeName, upperFirst } from '../../util/text';
import { headerOf } from '../generated-file';
import { arrayTypeOf, DRIVER_TYPES, type DriverType } from './driver-types';

/**
 * The text of a file that exports Kysely's `Database` interface for the model. With no dialect, each column has the
 * types of all the drivers together.
 */
export function tablesText(model: Model, dialect: StoreDialectName | undefined): string {
  const dialects = dialect ? [dialect] : (Object.keys(DRIVER_TYPES) as StoreDialectName[]);
  const mapping = new SchemaMapping(model, dialectNamed(dialects[0]!));
  const problems = mappingProblems(mapping);
  if (problems.length > 0) throw new ModelError(problems);

  const columnTypes = new ColumnTypes(dialects);
  const interfaceNames = new Set<string>();
  const tables = mapping.tablesAndViews
    .map((table) => ({ table, key: keyOf(table, dialect) }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ table, key }) => {
      const name = firstFreeName(interfaceNameOf(table), (candidate) => interfaceNames.has(candidate));
      interfaceNames.add(name);
      const columns = table.columns.map((column) => `${keyText(column.name)}: ${columnTypes.of(column)}`);
      return { entry: `${keyText(key)}: ${name}`, text: interfaceText(name, columns) };
    });

  const helpers = [...columnTypes.helpers].sort().join(', ');
  const imports = helpers && `\nimport type { ${helpers} } from 'kysely';`;
  const database = interfaceText(
    'Database',
    tables.map(({ entry }) => entry),
  );
  return `${[headerOf('tables') + imports, database, ...tables.map(({ text }) => text)].join('\n\n')}\n`;
}

/** Kysely names a table in a schema `schema.table`. */
function keyOf(table: MappedTable, dialect: StoreDialectName | undefined): string {
  const schema = dialect ? table.schema : table.type.schema;
  return schema === undefined ? table.name : `${schema}.${table.name}`;
}

function interfaceNameOf({ type }: MappedTable): string {
  const words = type.name.match(/[\p{L}\p{Nd}]+/gu) ?? [];
  return `${words
    .map(upperFirst)
    .join('')
    .replace(/^(?=\p{Nd})/u, '_')}Table`;
}

function interfaceText(name: string, members: readonly string[]): string {
  return [`export interface ${name} {`, ...members.map((member) => `  ${member};`), '}'].join('\n');
}

/** Writes the type of each column, and remembers which of Kysely's helper types it has used. */
class ColumnTypes {
  readonly helpers = new Set<string>();

  constructor(private readonly dialects: readonly StoreDialectName[]) {}

  of(column: MappedColumn): string {
    const { property, table } = column;
    const [read, write] = (['read', 'write'] as const).map((direction) =>
      unionText([...this.#typesOf(property, direction), ...(column.isNullable ? ['null'] : [])]),
    ) as [string, string];
    if (property.computedColumnSql !== undefined || table.type.isView) {
      return this.#helper('GeneratedAlways', read);
    }
    const mayBeOmitted =
      column.isIdentity || column.defaultSql !== undefined || property.generation === 'default';
    if (read !== write) {
      return this.#helper('ColumnType', read, mayBeOmitted ? `${write} | undefined` : write, write);
    }
    return mayBeOmitted ? this.#helper('Generated', read) : read;
  }

  #typesOf({ type, isArray, values }: Property, direction: keyof DriverType): string[] {
    if (isArray) return this.dialects.flatMap((dialect) => arrayTypeOf(dialect, type)[direction]);
    return (
      values?.map(literalText) ?? this.dialects.flatMap((dialect) => DRIVER_TYPES[dialect][type][direction])
    );
  }

  #helper(name: string, ...typeArguments: string[]): string {
    this.helpers.add(name);
    return `${name}<${typeArguments.join(', ')}>`;
  }
}

function unionText(types: readonly string[]): string {
  return types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ');
}
