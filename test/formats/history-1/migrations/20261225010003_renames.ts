import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010003_renames.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'renames',
  follows: ['additions'],
  answers: [
    { rename: 'Blog', to: 'Site' },
    { rename: 'Blog.motto', to: 'Site.tagline' },
    { rename: 'Post.city', to: 'Post.place.city' },
    { rename: 'Reading.a', to: 'Reading.b' },
    { rename: 'Reading.b', to: 'Reading.a' },
  ],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'rename', about: 'Post.city', text: 'Rename Post.city to Post.place.city.' },
    { kind: 'rename', about: 'Post.blogId', text: 'Rename Post.blogId to Post.siteId.' },
    { kind: 'rename', about: 'Post.site', text: 'Rename the index IX_Post_blogId to IX_Post_siteId.' },
    { kind: 'rename', about: 'Reading.b', text: 'Rename Reading.b to Reading.a.' },
    { kind: 'rename', about: 'Reading.a', text: 'Rename Reading.a to Reading.b.' },
    { kind: 'rename', about: 'Blog', text: 'Rename Blog to Site.' },
    { kind: 'rename', about: 'Blog.motto', text: 'Rename Blog.motto to Site.tagline.' },
    { kind: 'rename', about: 'Post.blog', text: 'Rename Post.blog to Post.site.' },
    { kind: 'add', about: 'Site', text: 'Add the check site_has_name (name <> \'\') to Site.' },
    {
      kind: 'change',
      about: 'Post.place.city',
      text: 'Change Post.place.city: column city becomes column place_city.',
    },
    {
      kind: 'change',
      about: 'Site',
      text: 'Change Site: table Blog becomes table Site; key name PK_Blog becomes key name PK_Site.',
    },
    { kind: 'change', about: 'Site', text: 'Remove the check blog_has_name (name <> \'\') from Site.' },
  ],
  snapshot,
};
