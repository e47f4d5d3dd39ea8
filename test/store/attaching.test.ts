import { buildModel, Key, Navigation, Owned, Property, Required } from 'relata';
import { blogging, Post, twoBlogs } from '../support/blogging';
import { onDatabases, openStore } from '../support/databases';
import { make, rejectionOf } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

@Owned()
class Venue {
  @Property() city?: string = 'Oslo';
  @Property() hall?: string;
}

@Owned()
class Song {
  @Required() title!: string;
}

class Poster {
  @Property() text!: string;
}

class Concert {
  @Key() id!: number;
  @Property() name?: string;
  @Required() isPublic: boolean = false;
  @Navigation(() => Venue) venue?: Venue | null;
  @Navigation(() => [Song]) songs: Song[] = [];
  poster?: Poster | null;
}

const model = buildModel({
  configure: (builder) =>
    builder.entity(Concert).ownsOne(Poster, 'poster', (poster) => poster.toTable('Poster')),
});

const songsOf = (...titles: string[]) => titles.map((title) => make(Song, { title }));

onDatabases((dialect) => {
  async function attachConcert(values: Partial<Concert> = {}) {
    const venue = make(Venue, { city: 'Rome', hall: 'A' });
    const stored = make(Concert, {
      isPublic: true,
      venue,
      songs: songsOf('one', 'two'),
      poster: make(Poster, { text: 'old' }),
    });
    const opened = await openStore(dialect, model, stored, new Concert());
    const concert = make(Concert, { id: 1, ...values });
    opened.session.attach(concert);
    async function saveAndLoad() {
      await opened.session.save();
      expect(await opened.session.save()).toEqual(NOTHING);
      return (await opened.store.session().find(Concert, concert.id))!;
    }
    return { ...opened, concert, saveAndLoad };
  }

  test('what an attached object leaves out is neither read nor written', async () => {
    const { concert, session, database, saveAndLoad } = await attachConcert();
    concert.name = 'renamed';
    expect(await database.statementsOf(() => session.save())).toHaveLength(1);
    expect(await saveAndLoad()).toMatchObject({
      isPublic: true,
      venue: { hall: 'A' },
      songs: songsOf('one', 'two'),
      poster: { text: 'old' },
    });
  });

  test("entry.set writes a value that equals the attached object's", async () => {
    const { concert, session, saveAndLoad } = await attachConcert();
    session.entry(concert).set('isPublic', false);
    expect(session.entry(concert).state).toBe('modified');
    expect((await saveAndLoad()).isPublic).toBe(false);
  });

  test.each([{}, { venue: null }, { venue: new Venue() }])(
    'an embedded object that replaces %j is written in full',
    async (values) => {
      const { concert, saveAndLoad } = await attachConcert(values);
      concert.venue = new Venue();
      expect((await saveAndLoad()).venue).toEqual({ city: 'Oslo', hall: null });
    },
  );

  test('null clears an owned object that was left out', async () => {
    const { concert, saveAndLoad } = await attachConcert();
    Object.assign(concert, { venue: null, poster: null });
    expect(await saveAndLoad()).toMatchObject({ venue: null, poster: null });
  });

  test('null clears a reference that was left out', async () => {
    const { session, database } = await openStore(dialect, blogging, twoBlogs().blogs);
    const post = make(Post, { id: 1 });
    session.attach(post);
    post.author = null;
    await session.save();
    expect((await database.rows('Post', 'id', 'authorId'))[0]).toEqual([1, null]);
  });

  test.each([[['three']], [[]]])(
    'the owned objects %j replace the stored rows when they are assigned',
    async (titles) => {
      const { concert, saveAndLoad } = await attachConcert();
      Object.assign(concert, { songs: songsOf(...titles), poster: make(Poster, { text: 'new' }) });
      const { songs, poster } = await saveAndLoad();
      expect([songs, concert.songs, poster]).toEqual([
        songsOf(...titles),
        songsOf(...titles),
        { text: 'new' },
      ]);
    },
  );

  test('an owned object that is pushed comes after the stored rows', async () => {
    const { concert, saveAndLoad } = await attachConcert();
    concert.songs.push(...songsOf('three'));
    expect((await saveAndLoad()).songs).toEqual(songsOf('one', 'two', 'three'));
  });

  test("another session's owned objects are known to be stored, and can be edited one by one", async () => {
    const { store } = await attachConcert();
    const concert = (await store.session().find(Concert, 1))!;
    const session = store.session();
    session.attach(concert);
    expect(session.preview()).toEqual([]);
    concert.songs.shift();
    concert.songs[0]!.title = 'edited';
    expect(await session.save()).toEqual({ inserted: 0, updated: 1, deleted: 1 });
  });

  describe('owned objects with no key in an attached owner', () => {
    test('are inserted if it has no stored rows', async () => {
      const { saveAndLoad } = await attachConcert({ id: 2, songs: songsOf('first') });
      expect((await saveAndLoad()).songs).toEqual(songsOf('first'));
    });

    test('are not stored twice if they equal the stored rows', async () => {
      const { concert, saveAndLoad } = await attachConcert({ songs: songsOf('one', 'two') });
      concert.songs[1]!.title = 'edited';
      expect((await saveAndLoad()).songs).toEqual(songsOf('one', 'edited'));
    });

    test('are refused if they differ from the stored rows, until they are assigned', async () => {
      const { concert, session, saveAndLoad } = await attachConcert({ songs: songsOf('other') });
      for (let attempt = 0; attempt < 2; attempt++) {
        expect((await rejectionOf(session.save())).code).toBe('ambiguous-owned-objects');
      }
      concert.songs = [...concert.songs];
      expect((await saveAndLoad()).songs).toEqual(songsOf('other'));
    });
  });
});
