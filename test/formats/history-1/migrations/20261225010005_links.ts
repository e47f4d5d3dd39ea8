import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010005_links.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'links',
  follows: ['conversions'],
  answers: [],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'rename', about: 'PostTag', text: 'Rename PostTag to Tagging.' },
    {
      kind: 'rename',
      about: 'Tagging.tagsId',
      text: 'Rename the index IX_PostTag_tagsId to IX_Tagging_tagsId.',
    },
    { kind: 'rename', about: 'Post.topic', text: 'Rename Post.topic to Post.topics.' },
    { kind: 'add', about: 'Post.site', text: 'Add the index IX_Post_siteName on Post.site.' },
    { kind: 'add', about: 'Site.name', text: 'Add the key AK_Site_name on Site.name.' },
    { kind: 'add', about: 'Tagging.weight', text: 'Add Tagging.weight: int, required, default 1.' },
    { kind: 'change', about: 'Post.site', text: 'Remove the index IX_Post_siteId.' },
    { kind: 'change', about: 'Post.topic', text: 'Remove the index IX_Post_topicId.' },
    {
      kind: 'change',
      about: 'Tagging',
      text: 'Change Tagging: table PostTag becomes table Tagging; key name PK_PostTag becomes key name PK_Tagging.',
    },
    {
      kind: 'change',
      about: 'Post.topics',
      text: 'Change Post.topics, and keep its links: a one-to-many from Topic to Post becomes a many-to-many of Post and Topic, through PostTopic.',
    },
    {
      kind: 'change',
      about: 'Post.site',
      text: 'Change Post.site, and keep its links: key (id) becomes key (name); Cascade becomes Restrict.',
    },
    {
      kind: 'delete-reach',
      about: 'Post.site',
      text: 'Post.site: Deleting a row of Site now is blocked by its Post rows (Restrict). Before, it deleted them (Cascade).',
    },
    {
      kind: 'delete-reach',
      about: 'Post.topics',
      text: 'Post.topics: Deleting a row of Post now deletes its PostTopic rows (Cascade).',
    },
    {
      kind: 'delete-reach',
      about: 'Post.topics',
      text: 'Post.topics: Deleting a row of Topic now deletes its PostTopic rows (Cascade).',
    },
    {
      kind: 'delete-reach',
      about: 'Post.topic',
      text: 'Post.topic: Deleting a row of Topic no longer unlinks its Post rows if they are loaded (was ClientSetNull).',
    },
  ],
  snapshot,
};
