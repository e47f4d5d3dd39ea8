// MySQL keeps a view or a trigger as text, and leaves it broken when a table or a column that it names is renamed
// or dropped. So relata writes the new names into it, or refuses the migration.
import type {
  AlterStatement,
  CatalogObject,
  LiveSchema,
  ObjectKind,
  SchemaChange,
  TableChange,
} from '../../../alter';
import { is, quoteTable, tableId, tokenize, type TableName } from '../../../relational';
import { groupBy } from '../../../util/collections';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { Renamer } from './renamer';
import { underLocks } from './statements';

const { quote } = mysql;
const text = (value: string): string => mysql.literal('string', value);

/** The statements that go before the renames, and those that go after them. */
export interface Repairs {
  /** These change nothing, but fail if the user may not make the objects again. Undoing them puts the old text back. */
  readonly trials: readonly AlterStatement[];
  readonly repairs: readonly AlterStatement[];
}

export function repairDependents(change: SchemaChange, live: LiveSchema | undefined): Repairs {
  const tables = change.tables.filter(losesNames);
  if (!live || tables.length === 0) return { trials: [], repairs: [] };
  const ofKind = (kind: ObjectKind): CatalogObject[] =>
    live.catalog.objects.filter((object) => object.kind === kind);
  const renamerFor = ({ table }: CatalogObject): Renamer => new Renamer(tables, live, table.schema);
  const all = [
    ...[...groupBy(ofKind('trigger'), ({ table }) => tableId(table)).values()].flatMap((each) =>
      repairTriggers(each, renamerFor(each[0]!)),
    ),
    ...ofKind('view').flatMap((view) => repairView(view, renamerFor(view))),
  ];
  return { trials: all.flatMap(({ trials }) => trials), repairs: all.flatMap(({ repairs }) => repairs) };
}

function losesNames({ from, to, columns, droppedColumns }: TableChange): boolean {
  if (!from) return false;
  return (
    !to ||
    tableId(from) !== tableId(to) ||
    droppedColumns.length > 0 ||
    columns.some((each) => each.from && each.from.name !== each.to.name)
  );
}

/** Each of these statements can safely run twice, so nothing needs to tell whether it ran. */
function repeatable(sql: string, more: Partial<AlterStatement> = {}): AlterStatement {
  return { sql, defines: [], undo: [], ...more };
}

function repairView({ table, definition = '' }: CatalogObject, renamer: Renamer): Repairs[] {
  const tokens = tokenize(definition, LEXICON);
  const bodyStart = tokens.find((token) => is(token, 'as'))!.end;
  const [head, body] = [
    definition.slice(0, bodyStart).replace('CREATE', 'CREATE OR REPLACE'),
    definition.slice(bodyStart),
  ];
  const renamed = renamer.rewrite(body, `The view ${table.name}`, undefined);
  if (renamed === body) return [];
  return [
    {
      trials: [repeatable(head + body, { undo: [repeatable(head + body)] })],
      repairs: [repeatable(head + renamed)],
    },
  ];
}

/** All of a table's triggers are made again, so that they keep their order. */
function repairTriggers(triggers: readonly CatalogObject[], renamer: Renamer): Repairs[] {
  const { table } = triggers[0]!;
  const owner = renamer.tableNamed(table.schema, table.name);
  if (owner && !owner.to) return [];
  const bodies = triggers.map(({ name, definition }) =>
    renamer.rewrite(definition!, `The trigger ${name}`, owner),
  );
  if (triggers.every(({ definition }, position) => definition === bodies[position])) return [];

  // The lock keeps a write from slipping through while a trigger is gone.
  const remake = (on: TableName, bodyOf: (position: number) => string): AlterStatement[] =>
    underLocks(
      [on],
      triggers.flatMap((trigger, position) => [
        dropTrigger(trigger),
        createTrigger(trigger, on, bodyOf(position)),
      ]),
    );
  const restore = remake(table, (position) => triggers[position]!.definition!);
  const trials = [...groupBy(triggers, ({ traits }) => traits.definer).values()].flatMap(([first]) => {
    const trial = { ...first!, name: 'relata_trial' };
    // Going back must know whether this one ran, so it does not say that it defines nothing.
    return [
      { ...createTrigger(trial, table, 'BEGIN END'), defines: undefined, undo: [dropTrigger(trial)] },
      dropTrigger(trial),
    ];
  });
  return [
    {
      trials: trials.with(-1, { ...trials.at(-1)!, undo: restore }),
      repairs: remake(owner?.name ?? table, (position) => bodies[position]!),
    },
  ];
}

function dropTrigger({ table: { schema }, name }: CatalogObject): AlterStatement {
  return repeatable(`DROP TRIGGER IF EXISTS ${quoteTable({ schema, name }, quote)}`);
}

/** A trigger runs in the SQL mode and the collation of the connection that made it. */
function createTrigger({ name, traits }: CatalogObject, table: TableName, body: string): AlterStatement {
  const [, user = '', host] = /^(.*?)(?:@([^@]*))?$/s.exec(traits.definer!)!;
  const head = `CREATE DEFINER = ${quote(user)}${host ? `@${quote(host)}` : ''} TRIGGER IF NOT EXISTS ${quoteTable({ schema: table.schema, name }, quote)}`;
  const event = `${traits.timing} ${traits.events!.toUpperCase()} ON ${quoteTable(table, quote)}`;
  return repeatable(`${head} ${event} FOR EACH ROW ${body}`, {
    before: `SET @relata_mode = @@sql_mode, @relata_collation = @@collation_connection, sql_mode = ${text(traits['SQL mode']!)}, collation_connection = ${text(traits.collation!)}`,
    after: 'SET sql_mode = @relata_mode, collation_connection = @relata_collation',
  });
}
