import { Address, company, Team, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { make } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

onDatabases((dialect) => {
  const open = () => openStore(dialect, company, ...twoTeams());

  test('an assigned owned object replaces the nested ones too', async () => {
    const { session, store } = await open();
    const team = make(Team, { id: 1, version: 1 });
    session.attach(team);
    team.address = make(Address, { city: 'Bergen' });
    await session.save();
    expect(await session.save()).toEqual(NOTHING);
    expect((await store.session().find(Team, 1))!.address).toEqual({ city: 'Bergen', point: null });
  });
});
