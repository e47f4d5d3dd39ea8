import {
  IsDefined,
  IsEmail,
  IsInt,
  IsNotEmpty,
  MinLength,
  Validate,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { Key, Navigation, Owned, Property, Required, type Ref } from 'relata';
import {
  validateEntity,
  validateEntityAsync,
  validateGraph,
  validateGraphAsync,
  type ValidationIssue,
} from 'relata/validation';
import { modelOf } from '../support/models';
import { make } from '../support/objects';

@Owned()
class Contact {
  @IsEmail() email!: string;
}

class Blog {
  @Key() @IsInt() id!: number;
  @Required() @Navigation(() => Contact) contact: Contact = make(Contact, { email: 'a@example.com' });
  @ValidateNested() @Navigation(() => [Post]) posts: Post[] = [];
}

class Post {
  @Key() id!: number;
  @IsNotEmpty() @Property({ maxLength: 5 }) title: string = 'ok';
  @MinLength(3, { groups: ['publish'] }) summary?: string;
  @Required() @Property({ type: 'int', default: 0 }) views!: number;
  @IsInt() blogId!: number;
  @IsDefined() @ValidateNested() @Navigation(() => Blog) blog!: Ref<Blog>;
}

const model = modelOf(Blog);
const brief = (issues: ValidationIssue[]) => issues.map(({ path, rule }) => `${path} ${rule}`);

test('a generated key, a default and a foreign key that a navigation will supply are not missing', () => {
  expect(validateGraph(model, make(Blog, { posts: [new Post()] }))).toEqual([]);
  expect(validateEntity(model, make(Post, { blog: new Blog() }))).toEqual([]);
  expect(validateEntity(model, make(Post, { blogId: 1 }))).toEqual([]);
});

test('a missing principal is reported once', () => {
  expect(brief(validateEntity(model, new Post()))).toEqual(['blogId isInt']);
});

test("the model's rules cover lengths, types, null over a default, and required owned objects", () => {
  expect(
    brief(validateEntity(model, make(Post, { blogId: 1, title: 'too long', id: 1.5, views: null as never }))),
  ).toEqual(['id type', 'title maxLength', 'views required']);
  expect(validateEntity(model, make(Post, { blogId: 1, title: '😀😀😀😀😀' }))).toEqual([]);
  expect(brief(validateEntity(model, make(Blog, { contact: undefined })))).toEqual(['contact required']);
});

test('an entity is checked with what it owns, and a graph with all that it reaches, each object once', () => {
  const blog = make(Blog, { contact: new Contact() });
  blog.posts = ['a', 'b', ''].map((title) => make(Post, { title, blog }));
  expect(brief(validateEntity(model, blog))).toEqual(['contact.email isEmail']);
  expect(JSON.parse(JSON.stringify(validateGraph(model, blog)))).toEqual([
    {
      path: 'contact.email',
      entity: 'Contact',
      member: 'email',
      rule: 'isEmail',
      message: 'email must be an email',
    },
    {
      path: 'posts[2].title',
      entity: 'Post',
      member: 'title',
      rule: 'isNotEmpty',
      message: 'title should not be empty',
    },
  ]);
});

test('a navigation that holds the wrong kind of thing is an issue, not a crash', () => {
  expect(brief(validateGraph(model, make(Blog, { posts: [null as never] })))).toEqual(['posts type']);
  expect(() => validateEntity(model, { id: 1 })).toThrow('must be an instance of an entity class');
  expect(() => validateGraph(model, [new Blog()])).toThrow('must be an instance of an entity class');
});

test('a rule in a group runs only when the group is asked for', () => {
  const post = make(Post, { blogId: 1, summary: 'x' });
  expect([validateEntity(model, post), brief(validateEntity(model, post, { groups: ['publish'] }))]).toEqual([
    [],
    ['summary minLength'],
  ]);
});

test('asynchronous rules run in the asynchronous functions', async () => {
  @ValidatorConstraint({ name: 'isFree', async: true })
  class IsFree {
    validate = async (value: string) => value !== 'taken';
  }
  class User {
    @Key() id!: number;
    @Validate(IsFree) name: string = 'taken';
  }
  const users = modelOf(User);
  expect(validateEntity(users, new User())).toEqual([]);
  expect(brief(await validateEntityAsync(users, new User()))).toEqual(['name isFree']);
  expect(await validateGraphAsync(users, make(User, { name: 'free' }))).toEqual([]);
});

test('@ValidateNested reaches into a JSON value', () => {
  class Limits {
    @IsInt() most = 1.5;
  }
  class Plan {
    @Key() id!: number;
    @ValidateNested() @Property({ type: 'json' }) limits = [new Limits()];
  }
  expect(brief(validateEntity(modelOf(Plan), new Plan()))).toEqual(['limits[0].most isInt']);
});

test('a rule that a class gains after its first validation is applied', () => {
  class Note {
    @Key() id!: number;
    @IsNotEmpty() text: string = 'a';
  }
  const model = modelOf(Note);
  expect(validateEntity(model, new Note())).toEqual([]);
  MinLength(2)(Note.prototype, 'text');
  expect(validateEntity(model, new Note())).toMatchObject([{ member: 'text', rule: 'minLength' }]);
});
