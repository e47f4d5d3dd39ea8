import { Key, Property } from 'relata';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { make, rejectionOf } from '../support/objects';

const STATES = ['draft', `it's "live" \\ 😀`, 'café'];

class Article {
  @Key() id!: number;
  @Property({ type: 'string', values: STATES }) state?: string;
  @Property({ type: 'int', values: [-1, 1] }) vote?: number;
}

onDatabases((dialect) => {
  test('the table takes each allowed value and null, and refuses any other, even in another letter case', async () => {
    const articles = [...STATES.map((state) => make(Article, { state, vote: -1 })), new Article()];
    const { database } = await openStore(dialect, modelOf(Article), articles);
    expect(await database.count('Article')).toBe(4);
    for (const assignment of [`"state" = 'DRAFT'`, `"state" = 'gone'`, '"vote" = 0']) {
      expect((await rejectionOf(database.run(`UPDATE "Article" SET ${assignment}`))).message).toContain(
        'CK_Article_',
      );
    }
  });

  test('save() reports a value that is not allowed before any SQL', async () => {
    const { session } = await openStore(dialect, modelOf(Article));
    session.add(make(Article, { state: 'gone' }));
    expect((await rejectionOf(session.save())).issues).toMatchObject([{ path: 'state', rule: 'values' }]);
  });
});
