import { buildModel, Key, Property, Version } from 'relata';
import { Tracker } from 'relata/store';
import { modelOf } from '../support/models';
import { errorOf, make } from '../support/objects';

class Secret {
  #text: string;
  constructor(text: string) {
    this.#text = text;
  }
  get length() {
    return this.#text.length;
  }
  reveal() {
    return this.#text;
  }
  change(text: string) {
    this.#text = text;
  }
}

describe.each([
  ['gives the same text each time', () => ''],
  ['adds a nonce', () => String(Math.random())],
])('an object with private state, whose conversion %s,', (_, nonce) => {
  class Vault {
    @Key() id: number = 1;
    secret = new Secret('abc');
  }
  const model = buildModel({
    configure: (builder) =>
      builder
        .entity(Vault)
        .property('secret')
        .hasConversion({
          type: 'string',
          toDatabase: (secret: Secret) => `${nonce()}|${secret.reveal()}`,
          fromDatabase: (text: string) => new Secret(text.split('|')[1]!),
        }),
  });

  test.each<[string, (vault: Vault) => unknown, string]>([
    ['is unchanged until it is edited', () => {}, 'unchanged'],
    ['is changed when it is replaced', (vault) => (vault.secret = new Secret('xyz')), 'modified'],
    ['is changed when it is edited in place', (vault) => vault.secret.change('abcd'), 'modified'],
  ])('%s', (_, edit, state) => {
    const [tracker, vault] = [new Tracker(model), new Vault()];
    tracker.attach(vault);
    edit(vault);
    expect(tracker.entry(vault).state).toBe(state);
    tracker.acceptChanges();
    expect(tracker.preview()).toEqual([]);
  });
});

describe('a row version', () => {
  class Page {
    @Key() id!: number;
    @Property() text?: string;
    @Version() version!: number;
  }

  test('starts at 1, and rises with each update from the version that the object has', () => {
    const [tracker, page] = [new Tracker(modelOf(Page)), make(Page, { id: 1, version: 0 })];
    tracker.add(page);
    const versions = [{}, {}, { text: 'a' }, { text: 'b', version: 7 }].map((values) => {
      Object.assign(page, values);
      tracker.acceptChanges();
      return page.version;
    });
    expect(versions).toEqual([1, 1, 2, 8]);
  });

  test('must be a whole number', () => {
    const [tracker, page] = [new Tracker(modelOf(Page)), make(Page, { id: 1, version: 1 })];
    tracker.attach(page);
    Object.assign(page, { text: 'a', version: '1' });
    expect(errorOf(() => tracker.preview()).message).toContain("Page.version is '1'");
  });
});

test('an edit of a computed column is refused', () => {
  class Box {
    @Key() id: number = 1;
    @Property() side: number = 2;
    @Property() area: number = 4;
  }
  const model = buildModel({
    configure: (builder) => builder.entity(Box).property('area').hasComputedColumnSql('side * side'),
  });
  const [tracker, box] = [new Tracker(model), new Box()];
  tracker.attach(box);
  box.area = 5;
  expect(errorOf(() => tracker.preview())).toMatchObject({
    code: 'read-only-property',
    message: expect.stringContaining('Box.area'),
  });
});

test('two new objects with an initialized key get advice about the initializer', () => {
  class Ticket {
    @Key() id: number = 0;
  }
  expect(() => new Tracker(modelOf(Ticket)).add(new Ticket(), new Ticket())).toThrow(
    'Declare it as `id!: number`',
  );
});
