import {
  buildModel,
  Index,
  InverseProperty,
  Key,
  Navigation,
  NotMapped,
  Property,
  Required,
  type Ref,
} from 'relata';
import { classNamed, modelOf, namesOf, relationshipsOf } from '../support/models';

describe('keys and types', () => {
  test.each(['id', 'ID', 'blogId', 'BLOGID'])('a property called %s is the key', (name) => {
    const Blog = classNamed('Blog');
    Property({ type: 'int' })(Blog.prototype, name);
    expect(modelOf(Blog).entityType(Blog).primaryKey).toMatchObject([{ name, generation: 'increment' }]);
  });

  test('reflection gives types but never requiredness, and a number is an int only in a key', () => {
    class Sample {
      @Key() id!: number;
      @Property() weight!: number;
      @Property() label?: string;
      @Property() big!: bigint;
      @Property() flag!: boolean;
      @Property() at!: Date;
      @Property() bytes!: Uint8Array;
      @Property() union!: string | number;
      unmapped!: string;
    }
    const { properties } = modelOf(Sample).entityType(Sample);
    expect(properties.map(({ type, isNullable }) => (isNullable ? `${type}?` : type)).join(' ')).toBe(
      'int float? string? bigint? boolean? datetime? binary? unknown?',
    );
  });

  test('a member reflected as an array or a Set is a collection, whatever the callback', () => {
    class Item {
      @Key() id!: number;
    }
    class Bag {
      @Key() id!: number;
      @Navigation(() => Item) items!: Set<Item>;
    }
    expect(modelOf(Bag).entityType(Bag).navigation('items').isCollection).toBe(true);
  });
});

describe('foreign keys', () => {
  class Blog {
    @Key() code!: number;
  }
  function modelWith(...names: string[]) {
    const Post = classNamed('Post');
    for (const name of ['id', ...names]) Property({ type: 'int' })(Post.prototype, name);
    Navigation(() => Blog)(Post.prototype, 'home');
    return modelOf(Post);
  }

  test.each([
    [['blogId', 'blogCode', 'homeId', 'homeCode'], 'homeCode'],
    [['blogId', 'blogCode', 'homeId'], 'homeId'],
    [['blogId', 'blogCode'], 'blogCode'],
    [['BLOGID'], 'BLOGID'],
    [['code'], '~homeCode'],
  ])('of %j, the key is %s', (names, key) => {
    expect(relationshipsOf(modelWith(...names))).toEqual([
      `Post(${key}) -> Blog(code) one-to-many optional ClientSetNull`,
    ]);
  });

  test('a name of the wrong type, or one that is not mapped, does not match, and the shadow key is numbered', () => {
    class Post {
      @Key() id!: number;
      @Property() blogCode!: string;
      @Navigation(() => Blog) blog!: Blog;
      @NotMapped() otherCode!: number;
      @Navigation(() => Blog) other!: Blog;
    }
    const model = modelOf(Post);
    expect(model.relationships.map(({ foreignKey }) => foreignKey[0]!.name)).toEqual([
      'blogCode1',
      'otherCode1',
    ]);
    expect(model.warnings).toMatchObject([{ code: 'numbered-shadow-key' }, { code: 'numbered-shadow-key' }]);
    expect(() => buildModel({ entities: [Post], strict: true })).toThrow('[numbered-shadow-key]');
  });

  test("a lone collection's shadow key is named after the principal", () => {
    class Shelf {
      @Key() id!: number;
      @Required() @Navigation(() => [Blog]) blogs!: Blog[];
    }
    expect(relationshipsOf(modelOf(Shelf))).toEqual([
      'Blog(~shelfId) -> Shelf(id) one-to-many optional ClientSetNull',
    ]);
  });

  test('each gets a constraint, and an index unless one starts with it', () => {
    @Index(['firstCode', 'id'])
    class Pair {
      @Key() id!: number;
      @Property() firstCode!: number;
      @Navigation(() => Blog) first!: Blog;
      @Navigation(() => Blog) second!: Blog;
    }
    const pair = modelOf(Pair).entityType(Pair);
    expect(namesOf(pair.indexes)).toEqual(['IX_Pair_firstCode_id', 'IX_Pair_secondCode']);
    expect(pair.relationships.map(({ constraintName }) => constraintName)).toEqual([
      'FK_Pair_Blog_firstCode',
      'FK_Pair_Blog_secondCode',
    ]);
  });
});

describe('pairing', () => {
  test('what @InverseProperty leaves over pairs by convention', () => {
    class User {
      @Key() id!: number;
      @InverseProperty('author') @Navigation(() => [Post]) written!: Post[];
      @Navigation(() => [Post]) edited!: Post[];
    }
    class Post {
      @Key() id!: number;
      @Navigation(() => User) author!: User;
      @Navigation(() => User) editor!: User;
    }
    const { navigations } = modelOf(User).entityType(Post);
    expect(navigations.map(({ inverse }) => inverse!.name)).toEqual(['written', 'edited']);
  });

  test("the end with a matching property is a one-to-one's dependent, and its index is unique", () => {
    class Passport {
      @Key() id!: number;
      @Required() holderId!: number;
      @Navigation(() => Citizen) holder!: Ref<Citizen>;
    }
    class Citizen {
      @Key() id!: number;
      @Navigation(() => Passport) passport?: Passport;
    }
    const model = modelOf(Citizen);
    expect(relationshipsOf(model)).toEqual(['Passport(holderId) -> Citizen(id) one-to-one required Cascade']);
    expect(model.entityType(Passport).indexes).toMatchObject([{ isUnique: true }]);
  });

  test('two collections make a join entity whose key is both foreign keys', () => {
    class Tag {
      @Key() id!: number;
      @Navigation(() => [Post]) posts!: Post[];
    }
    class Post {
      @Key() id!: number;
      @Navigation(() => [Tag]) tags!: Tag[];
    }
    const post = modelOf(Tag).entityType(Post);
    const { joinEntityType, inverse, relationship } = post.skipNavigation('tags');
    expect(joinEntityType).toMatchObject({ name: 'PostTag', class: undefined, isJoinEntity: true });
    expect(namesOf(joinEntityType.primaryKey)).toEqual(['postsId', 'tagsId']);
    expect([inverse!.name, relationship.principal.name, post.navigations]).toEqual(['posts', 'Post', []]);
  });
});
