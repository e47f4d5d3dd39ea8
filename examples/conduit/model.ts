import { buildModel, Key, Navigation, Property, Required } from 'relata';

export class User {
  @Key() id!: number;
  @Required() @Property({ maxLength: 50, unique: true }) username!: string;
  @Required() @Property({ maxLength: 254, unique: true }) email!: string;
  @Required() passwordHash!: string;
  @Property({ type: 'string' }) bio: string | null = null;
  @Property({ type: 'string' }) image: string | null = null;

  @Navigation(() => [User]) following: User[] = [];
  @Navigation(() => [User]) followers: User[] = [];
}

/** The store's `beforeSave` hook sets both dates. This class has no table: its subclasses map what they inherit. */
export abstract class Timestamped {
  @Required() createdAt!: Date;
  @Required() updatedAt!: Date;
}

export class Article extends Timestamped {
  @Key() id!: number;
  @Required() @Property({ maxLength: 100, unique: true }) slug!: string;
  @Required() @Property({ maxLength: 200 }) title!: string;
  @Required() description!: string;
  @Required() body!: string;
  @Required() authorId!: number;

  @Navigation(() => User) author!: User;
  @Navigation(() => [Tag]) tags: Tag[] = [];
  @Navigation(() => [User]) favoritedBy: User[] = [];
}

export class Comment extends Timestamped {
  @Key() id!: number;
  @Required() body!: string;
  @Required() articleId!: number;
  @Required() authorId!: number;

  @Navigation(() => Article) article!: Article;
  @Navigation(() => User) author!: User;
}

export class Tag {
  @Key() @Property({ maxLength: 50 }) name!: string;

  @Navigation(() => [Article]) articles: Article[] = [];
}

export const model = buildModel({
  entities: [User, Article, Comment, Tag],
  configure(builder) {
    builder.entity(User).hasMany('following').withMany('followers').usingEntity({ name: 'Follow' });
    builder.entity(Article).hasMany('favoritedBy').withMany().usingEntity({ name: 'Favorite' });
    builder.entity(Article).hasIndex('createdAt');
  },
});
