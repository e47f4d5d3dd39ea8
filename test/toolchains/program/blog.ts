import { Entity, Key, Navigation, Property } from 'relata';
import { Post } from './post.js';

// Names and types are spelt out, since a minifier changes the first and most toolchains reflect none of the second.
@Entity({ name: 'Blog' })
export class Blog {
  @Key() @Property({ type: 'int' }) id!: number;
  @Navigation(() => [Post]) posts: Post[] = [];
}
