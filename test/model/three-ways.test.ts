// Each pattern is written by convention, by decorator and fluently on bare classes, and must give one model.
import {
  buildModel,
  ForeignKey,
  InverseProperty,
  Key,
  Navigation,
  Owned,
  Property,
  Required,
  shadow,
  type Model,
  type Ref,
} from 'relata';
import { modelOf, relationshipsOf } from '../support/models';

function expectOneModel(ways: (() => Model)[], relationships: string[]) {
  const [first, ...others] = ways.map((way) => way());
  expect(relationshipsOf(first!)).toEqual(relationships);
  for (const other of others) expect(other.toJSON()).toEqual(first!.toJSON());
}

test('a required one-to-many', () => {
  function byConvention() {
    class Blog {
      @Property() id!: number;
      @Navigation(() => [Post]) posts!: Post[];
    }
    class Post {
      @Property() id!: number;
      @Required() blogId!: number;
      @Navigation(() => Blog) blog!: Blog;
    }
    return modelOf(Blog);
  }
  function byDecorator() {
    class Blog {
      @Key() id!: number;
      @InverseProperty('blog') @Navigation(() => [Post]) posts!: Post[];
    }
    class Post {
      @Key() id!: number;
      @ForeignKey('blog') blogId!: number;
      @Required() @Navigation(() => Blog) blog!: Blog;
    }
    return modelOf(Post);
  }
  function fluently() {
    class Blog {
      id!: number;
      posts!: Post[];
    }
    class Post {
      id!: number;
      blogId!: number;
      blog!: Blog;
    }
    return buildModel({
      configure(model) {
        model.entity(Blog).hasKey('id').property('id', 'int');
        model.entity(Post).hasKey('id').property('id', 'int');
        model.entity(Post).hasOne(Blog, 'blog').withMany('posts').hasForeignKey('blogId').isRequired();
      },
    });
  }
  expectOneModel(
    [byConvention, byDecorator, fluently],
    ['Post(blogId) -> Blog(id) one-to-many required Cascade'],
  );
});

test('an optional self-reference with a shadow key', () => {
  function byConvention() {
    class Person {
      @Property() id!: number;
      @Navigation(() => Person) boss?: Person;
      @Navigation(() => [Person]) staff!: Person[];
    }
    return modelOf(Person);
  }
  function byDecorator() {
    class Person {
      @Key() id!: number;
      @ForeignKey('bossId') @InverseProperty('staff') @Navigation(() => Person) boss?: Person;
      @Navigation(() => [Person]) staff!: Person[];
    }
    return modelOf(Person);
  }
  function fluently() {
    class Person {
      id!: number;
      boss?: Person;
      staff!: Person[];
    }
    return buildModel({
      configure(model) {
        model.entity(Person).property('id', 'int');
        model.entity(Person).hasMany(Person, 'staff').withOne('boss').hasForeignKey(shadow('bossId'));
      },
    });
  }
  expectOneModel(
    [byConvention, byDecorator, fluently],
    ['Person(~bossId) -> Person(id) one-to-many optional ClientSetNull'],
  );
});

test('a one-to-one', () => {
  function byConvention() {
    class Blog {
      @Property() id!: number;
      @Navigation(() => Header) header?: Ref<Header>;
    }
    class Header {
      @Property() id!: number;
      @Property() blogId?: number;
      @Navigation(() => Blog) blog?: Blog;
    }
    return modelOf(Blog);
  }
  function byDecorator() {
    class Blog {
      @Key() id!: number;
      @InverseProperty('blog') @Navigation(() => Header) header?: Ref<Header>;
    }
    class Header {
      @Key() id!: number;
      @Property() blogId?: number;
      @ForeignKey('blogId') @Navigation(() => Blog) blog?: Blog;
    }
    return modelOf(Blog);
  }
  function fluently() {
    class Blog {
      id!: number;
      header?: Header;
    }
    class Header {
      id!: number;
      blogId?: number;
      blog?: Blog;
    }
    return buildModel({
      configure(model) {
        model.entity(Blog).property('id', 'int');
        model.entity(Header).property('id', 'int');
        model.entity(Blog).hasOne(Header, 'header').withOne('blog').hasForeignKey(Header, 'blogId');
      },
    });
  }
  expectOneModel(
    [byConvention, byDecorator, fluently],
    ['Header(blogId) -> Blog(id) one-to-one optional ClientSetNull'],
  );
});

test('a many-to-many', () => {
  function byConvention() {
    class Post {
      @Property() id!: number;
      @Navigation(() => [Tag]) tags!: Tag[];
    }
    class Tag {
      @Property() id!: string;
      @Navigation(() => [Post]) posts!: Post[];
    }
    return modelOf(Post);
  }
  function byDecorator() {
    class Post {
      @Key() id!: number;
      @ForeignKey('postsId') @InverseProperty('posts') @Navigation(() => [Tag]) tags!: Tag[];
    }
    class Tag {
      @Key() id!: string;
      @ForeignKey('tagsId') @Navigation(() => [Post]) posts!: Post[];
    }
    return modelOf(Tag);
  }
  function fluently() {
    class Post {
      id!: number;
      tags!: Tag[];
    }
    class Tag {
      id!: string;
      posts!: Post[];
    }
    return buildModel({
      configure(model) {
        model.entity(Post).property('id', 'int');
        model.entity(Tag).property('id', 'string');
        model.entity(Tag).hasMany(Post, 'posts').withMany('tags');
      },
    });
  }
  expectOneModel(
    [byConvention, byDecorator, fluently],
    [
      'PostTag(~postsId) -> Post(id) one-to-many required Cascade',
      'PostTag(~tagsId) -> Tag(id) one-to-many required Cascade',
    ],
  );
});

test('an owned object, which has no convention', () => {
  function byDecorator() {
    @Owned()
    class Address {
      @Required() city!: string;
    }
    class Order {
      @Key() id!: number;
      @Required() @Navigation(() => Address) address!: Address;
    }
    return modelOf(Order);
  }
  function fluently() {
    class Address {
      city!: string;
    }
    class Order {
      id!: number;
      address!: Address;
    }
    return buildModel({
      configure(model) {
        const order = model.entity(Order);
        order.property('id', 'int');
        order.ownsOne(Address, 'address', (address) => address.property('city', 'string').isRequired());
        order.navigation('address').isRequired();
      },
    });
  }
  expectOneModel([byDecorator, fluently], ['Address(~orderId) -> Order(id) one-to-one required Cascade']);
});
