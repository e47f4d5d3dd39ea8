import { Entity, Key, Navigation, Property } from 'relata';
import { Post } from './post.js';

@Entity({ name: 'Tag' })
export class Tag {
  @Key() @Property({ type: 'string' }) text!: string;
  @Navigation(() => [Post]) posts = new Set<Post>();
}
