import {
  columnsNamed,
  keepsCollation,
  TableIndex,
  type ColumnChange,
  type FittedChange,
  type LiveSchema,
  type TableChange,
} from '../../../alter';
import { is, tokenize, type MappedColumn } from '../../../relational';
import { stringLiteral } from '../schema/catalog-columns';
import { LEXICON, parseType } from '../schema/types';

/** MySQL refuses a foreign key whose column differs from its principal's in size, sign or collation. */
export function fitForeignKeys(change: FittedChange, live: LiveSchema): void {
  const index = new TableIndex(change);
  for (const table of change.tables) {
    for (const { columns, principalTable, principalColumns } of table.to?.foreignKeys ?? []) {
      const principal = index.newNamed(principalTable);
      const keys = columnsNamed(principal, principalColumns);
      for (const [position, name] of columns.entries()) {
        const [column, key] = [table.columns.find(({ to }) => to.name === name)!, keys[position]!];
        if (
          column.from?.storeType === column.to.storeType ||
          column.to.property.columnType !== key.to.property.columnType
        ) {
          continue;
        }
        const storeType =
          key.from && key.to.sqlType.kind === 'integer' ? key.to.storeType : column.to.storeType;
        const collation = collationOf(key, principal, live);
        const clause =
          collation === collationOf(column, table, live) || collation === undefined
            ? ''
            : ` COLLATE ${collation}`;
        if (storeType + clause === column.to.storeType) continue;
        column.to.storeType =
          clause === '' ? storeType : storeType.replace(/ (character set|charset|collate) .*/i, '') + clause;
        column.to.sqlType = parseType(storeType);
      }
    }
  }
}

/** The collation that a column will have, if it holds text and that can be known. */
function collationOf({ from, to }: ColumnChange, table: TableChange, live: LiveSchema): string | undefined {
  if (to.sqlType.kind !== 'text') return undefined;
  const actual = from && live.columnOf(from);
  if (from && actual?.collation && (from.storeType === to.storeType || keepsCollation(from, to))) {
    return actual.collation;
  }
  if (/ character set ascii$/i.test(to.storeType)) return 'ascii_general_ci';
  if (/\b(character set|charset|collate)\b/i.test(to.storeType)) {
    return /\bcollate (\w+)/i.exec(to.storeType)?.[1];
  }
  const { settings = {} } = live.catalog;
  return table.from ? settings[live.idOf(table.from)] : settings.newCollation;
}

export function withLabels({ sqlType }: MappedColumn, labels: readonly string[]): string {
  return `enum(${[...sqlType.values!, ...labels].map(stringLiteral).join(',')})`;
}

/** MySQL refuses to add a column with one of these in its default, because a replica would get other values. */
const UNREPEATABLE_FUNCTIONS = [
  'uuid',
  'uuid_short',
  'rand',
  'random_bytes',
  'sysdate',
  'user',
  'current_user',
  'session_user',
];

export function mustUpdateToFill(defaultSql: string): boolean {
  return tokenize(defaultSql, LEXICON).some((token) => is(token, ...UNREPEATABLE_FUNCTIONS));
}
