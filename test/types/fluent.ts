// Never run. Each @ts-expect-error line must fail to compile, and every other line must compile.
import { Key, Navigation, shadow, type ModelBuilder, type Ref } from 'relata';

class Blog {
  id!: number;
  url!: string;
  posts: Post[] = [];
  header?: Header;
  describe() {}
}
class Post {
  id!: number;
  blogId!: number;
  blog!: Blog;
  tags = new Set<Tag>();
}
class Tag {
  text!: string;
  posts: readonly Post[] = [];
}
class Header {
  blogKey!: number;
  blog: Blog | null = null;
}

export function sound(model: ModelBuilder) {
  model
    .entity(Post)
    .hasOne('blog')
    .withMany('posts')
    .hasForeignKey('blogId', shadow('x'))
    .hasPrincipalKey('id', 'url');
  model.entity(Blog).hasOne(Header, 'header').withOne('blog').hasForeignKey(Header, 'blogKey');
  model
    .entity(Post)
    .hasMany('tags')
    .withMany('posts')
    .usingEntity({ toSource: (join) => join.hasOne(Post).withMany().hasForeignKey('any') });
  model.entity(Blog).hasData({ id: 1 }).property('url').hasDefaultValue('none');
}

export function mistaken(model: ModelBuilder) {
  // @ts-expect-error A misspelt navigation.
  model.entity(Post).hasOne('blgo');
  // @ts-expect-error A collection passed to hasOne.
  model.entity(Blog).hasOne('posts');
  // @ts-expect-error A reference passed to hasMany.
  model.entity(Post).hasMany('blog');
  // @ts-expect-error A scalar passed to hasOne.
  model.entity(Post).hasOne('blogId');
  // @ts-expect-error A navigation to another class.
  model.entity(Post).hasOne(Tag, 'blog');
  // @ts-expect-error A misspelt inverse.
  model.entity(Post).hasOne('blog').withMany('post');
  // @ts-expect-error A foreign key of the principal.
  model.entity(Post).hasOne('blog').withMany('posts').hasForeignKey('url');
  // @ts-expect-error A foreign key of the other end.
  model.entity(Blog).hasOne('header').withOne('blog').hasForeignKey(Header, 'url');
  // @ts-expect-error A method as a property.
  model.entity(Blog).property('describe');
  // @ts-expect-error A misspelt key.
  model.entity(Blog).hasKey('Id');
  // @ts-expect-error A default of the wrong type.
  model.entity(Blog).property('url').hasDefaultValue(1);
  // @ts-expect-error No such behaviour.
  model.entity(Post).hasOne('blog').withMany().onDelete('Delete');
}

export class Decorated {
  @Key() id!: number;
  @Navigation(() => Blog) blog!: Ref<Blog>;
  @Navigation(() => [Post]) posts = new Set<Post>();
  // @ts-expect-error A collection's callback on a reference.
  @Navigation(() => [Blog]) one!: Ref<Blog>;
  // @ts-expect-error Another class than the member's.
  @Navigation(() => Tag) other!: Ref<Blog>;
}
