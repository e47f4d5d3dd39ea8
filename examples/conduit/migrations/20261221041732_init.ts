import type { Migration } from 'relata/migrations';
import { snapshot } from './20261221041732_init.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'init',
  follows: [],
  answers: [],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    {
      kind: 'add',
      about: 'Article',
      text: 'Add Article, with id, createdAt, updatedAt, slug, title, description, body and authorId.',
    },
    {
      kind: 'add',
      about: 'Comment',
      text: 'Add Comment, with id, createdAt, updatedAt, body, articleId and authorId.',
    },
    { kind: 'add', about: 'Tag', text: 'Add Tag, with name.' },
    { kind: 'add', about: 'User', text: 'Add User, with id, username, email, passwordHash, bio and image.' },
    {
      kind: 'add',
      about: 'Article.tags',
      text: 'Add Article.tags: a many-to-many of Article and Tag, through ArticleTag.',
    },
    {
      kind: 'add',
      about: 'Article.favoritedBy',
      text: 'Add Article.favoritedBy: a many-to-many of Article and User, through Favorite.',
    },
    {
      kind: 'add',
      about: 'User.following',
      text: 'Add User.following: a many-to-many of User and User, through Follow.',
    },
    {
      kind: 'add',
      about: 'Article.author',
      text: 'Add Article.author: a one-to-many from User to Article, key (id), required, Cascade.',
    },
    {
      kind: 'add',
      about: 'Comment.article',
      text: 'Add Comment.article: a one-to-many from Article to Comment, key (id), required, Cascade.',
    },
    {
      kind: 'add',
      about: 'Comment.author',
      text: 'Add Comment.author: a one-to-many from User to Comment, key (id), required, Cascade.',
    },
  ],
  snapshot,
};
