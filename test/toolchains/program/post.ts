import { Entity, Key, Navigation, Property, Required, type Ref } from 'relata';
import { Blog } from './blog.js';
import { Tag } from './tag.js';

@Entity({ name: 'Post' })
export class Post {
  @Key() @Property({ type: 'int' }) id!: number;
  @Required() blogId!: number;
  @Navigation(() => Blog) blog!: Ref<Blog>;
  @Navigation(() => [Tag]) tags: Tag[] = [];
}

@Entity({ name: 'Draft' })
export class Draft extends Post {
  @Required() @Property({ type: 'datetime' }) dueAt!: Date;
}
