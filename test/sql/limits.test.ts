import { Index, Key, Property, type PropertyOptions } from 'relata';
import { schemaSql, type DialectName } from 'relata/sql';
import { onDatabases, openStore } from '../support/databases';
import { classNamed, diagnosticsOf, modelOf } from '../support/models';

/** A class with properties p0, p1…, which are its key, an index, or plain columns beside an id. */
function modelWith(role: 'key' | 'index' | 'columns', properties: PropertyOptions[]) {
  const Sample = classNamed('Sample');
  const names = properties.map((_, position) => `p${position}`);
  properties.forEach((options, position) => Property(options)(Sample.prototype, names[position]!));
  if (role === 'key') names.forEach((name) => Key()(Sample.prototype, name));
  else Property({ type: 'int' })(Sample.prototype, 'id');
  if (role === 'index') Index(names as never)(Sample);
  return modelOf(Sample);
}

const text = (maxLength?: number): PropertyOptions => ({ type: 'string', maxLength });
const bytes = (maxLength: number): PropertyOptions => ({ type: 'binary', maxLength });
const decimal = (precision: number, scale = 0): PropertyOptions => ({ type: 'decimal', precision, scale });

type Case = [
  DialectName,
  'key' | 'index' | 'columns',
  atLimit: PropertyOptions[],
  past: PropertyOptions[],
  string,
];

const CASES: Case[] = [
  [
    'mysql',
    'columns',
    [decimal(65)],
    [decimal(66)],
    'Sample.p0 has a precision of 66, but MySQL allows at most 65',
  ],
  ['mysql', 'columns', [decimal(50, 30)], [decimal(50, 39)], 'Sample.p0 has a scale of 39'],
  ['mysql', 'key', [text(768)], [text(769)], 'up to 3076 bytes long, but MySQL allows 3072'],
  ['mysql', 'key', [text(767), { type: 'int' }], [text(768), { type: 'int' }], 'up to 3076 bytes'],
  ['mysql', 'key', [bytes(3072)], [bytes(3073)], 'up to 3073 bytes'],
  ['mysql', 'columns', Array(16).fill(bytes(4000)), Array(17).fill(bytes(4000)), '65535 bytes for a row'],
  ['sqlserver', 'columns', [decimal(38)], [decimal(39)], 'SQL Server allows at most 38'],
  ['sqlserver', 'key', [text(450)], [text(451)], 'up to 902 bytes long, but SQL Server allows 900'],
  ['sqlserver', 'key', [text(225), text(225)], [text(), text()], 'up to 1800 bytes'],
  ['sqlserver', 'key', [bytes(896), { type: 'int' }], [bytes(897), { type: 'int' }], 'up to 901 bytes'],
  ['sqlserver', 'index', [text(850)], [text(5000)], 'SQL Server allows 1700'],
];

test.each(CASES)(
  '%s: %s of %j is accepted, and of %j is refused',
  (dialect, role, atLimit, past, message) => {
    expect(schemaSql(modelWith(role, atLimit), dialect)[0]).toContain('CREATE TABLE');
    expect(diagnosticsOf(() => schemaSql(modelWith(role, past), dialect))).toMatchObject([
      { code: 'unsupported-by-database', message: expect.stringContaining(message) },
    ]);
  },
);

onDatabases(
  (dialect) => {
    test.each(CASES.filter(([name]) => name === dialect))(
      '%s creates %s at its limit',
      async (_, role, atLimit) => {
        const { database } = await openStore(dialect, modelWith(role, atLimit));
        expect(await database.count('Sample')).toBe(0);
      },
    );
  },
  ['mysql'],
);

test('a generated column that is not the key gets the advice that works on each database', () => {
  class Ticket {
    @Key() id!: number;
    @Property({ type: 'int', generated: true }) number?: number;
  }
  const model = modelOf(Ticket);
  expect(() => schemaSql(model, 'postgres')).toThrow('Write @Required() on it');
  expect(() => schemaSql(model, 'sqlite')).toThrow('SQLite cannot number that column');
});
