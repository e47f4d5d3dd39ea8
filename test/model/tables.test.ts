import { buildModel, Entity, Key, Navigation, OnDelete, Property, Required, type Ref } from 'relata';
import { emptyingStatements } from '../../examples/empty-tables';
import { company, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { namesOf } from '../support/models';
import { make } from '../support/objects';

const tableNamed = (name: string) => company.tables.find((table) => table.name === name)!;

test('a table lists the types and the columns that it stores', () => {
  expect(namesOf(company.tables)).toEqual(['Team', 'Member', 'MemberMember', 'Paper', 'Phone']);
  expect(namesOf(tableNamed('Paper').entityTypes)).toEqual(['Paper', 'Bill', 'Letter']);
  expect(namesOf(tableNamed('Paper').dependsOn)).toEqual(['Member', 'Team']);
  expect(tableNamed('Member').dependsOn).toEqual([tableNamed('Team')]);
  const { columns } = tableNamed('Team');
  expect(columns.map(({ name, isNullable }) => `${name}${isNullable ? '?' : ''}`)).toEqual([
    'id',
    'name?',
    'version',
    'address_city?',
    'address_point_x?',
  ]);
  expect(columns[0]!.properties.map(({ declaringType }) => declaringType.name)).toEqual([
    'Team',
    'Address',
    'Point',
  ]);
});

test("a subclass's required property has a nullable column, and a view is no table", () => {
  class Ticket {
    @Key() id!: number;
  }
  class Fine extends Ticket {
    @Required() reason!: string;
  }
  class Total {
    @Property() sum!: number;
  }
  const model = buildModel({
    entities: [Ticket, Fine],
    configure: (builder) => builder.entity(Total).toView('totals'),
  });
  expect(namesOf(model.tables)).not.toContain('totals');
  const columns = model.tables.flatMap((table) => table.columns);
  expect(columns.find(({ name }) => name === 'reason')).toMatchObject({ isNullable: true });
});

class Zone {
  @Key() id!: number;
}

@Entity({ table: 'the "firm"' })
class Firm {
  @Key() id!: number;
  @OnDelete('Restrict') @Navigation(() => Worker) head?: Ref<Worker>;
  @OnDelete('Restrict') @Navigation(() => Zone) zone?: Zone;
}

class Worker {
  @Key() id!: number;
  @Required() @OnDelete('Restrict') @Navigation(() => Firm) firm!: Firm;
  @OnDelete('Restrict') @Navigation(() => Worker) mentor?: Worker;
}

const firms = buildModel({
  configure(builder) {
    builder.entity(Firm).hasOne('head').withMany();
  },
  entities: [Firm],
});

test('a cycle is broken at its optional relationship, and every other dependency comes first', () => {
  expect(namesOf(firms.tables)).toEqual(['Zone', 'the "firm"', 'Worker']);
});

onDatabases(
  (dialect) => {
    test.each(['firms', 'company'])('the example empties the tables of %s', async (name) => {
      const firm = make(Firm, { zone: new Zone() });
      firm.head = make(Worker, { firm, mentor: make(Worker, { firm }) });
      const [model, entities] = name === 'firms' ? [firms, [firm]] : [company, twoTeams()];
      const { database } = await openStore(dialect, model, ...entities);
      for (const statement of emptyingStatements(model).slice(1, -1)) await database.run(statement);
      for (const table of model.tables)
        expect(await database.count(table.name.replaceAll('"', '""'))).toBe(0);
    });
  },
  ['sqlite', 'postgres'],
);
