import { Store } from 'relata/store';
import { blogging } from '../support/blogging';
import { TestDatabase } from '../support/databases';

async function storeWith(extra: object) {
  const { db } = await TestDatabase.create('sqlite');
  return new Store({ model: blogging, db, dialect: 'sqlite', ...extra });
}

test.each([
  ['beforesave', 'beforeSave'],
  ['onBeforeSave', 'beforeSave'],
  ['after_save', 'afterSave'],
  ['afterSaveError', 'onAfterSaveError'],
])('the misspelt hook %s is refused', async (name, meant) => {
  await expect(storeWith({ [name]: () => {} })).rejects.toThrow(`Did you mean '${meant}'?`);
});

test("a program's own settings are ignored", async () => {
  const settings = { port: 80, log: () => {}, afterStart: () => {}, afterSaves: 3 };
  expect(await storeWith(settings)).toBeInstanceOf(Store);
});
