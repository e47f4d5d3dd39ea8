import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010011_merged.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'merged',
  follows: ['left-branch', 'right-branch'],
  answers: [{ drop: 'Reading' }, { noRows: 'Tag' }, { noRows: 'Post.topic' }],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'rename', about: 'Post.topics', text: 'Rename Post.topics to Post.topic.' },
    { kind: 'add', about: 'Post.topic', text: 'Add the index IX_Post_topicId on Post.topic.' },
    {
      kind: 'add',
      about: 'Tagging.tagsText',
      text: 'Add the index IX_Tagging_tagsText on Tagging.tagsText.',
    },
    { kind: 'change', about: 'Tag', text: 'Give Tag the primary key (text).' },
    {
      kind: 'change',
      about: 'Tag.id',
      text: 'Change Tag.id: generated (increment) becomes no generated value.',
    },
    { kind: 'change', about: 'Tagging', text: 'Give Tagging the primary key (postsId, tagsText).' },
    { kind: 'change', about: 'Tagging.tagsId', text: 'Remove the index IX_Tagging_tagsId.' },
    {
      kind: 'change',
      about: 'Post.topic',
      text: 'Change Post.topic, and keep its links: a many-to-many of Post and Topic, through PostTopic becomes a one-to-many from Topic to Post.',
    },
    {
      kind: 'delete-reach',
      about: 'Post.topic',
      text: 'Post.topic: Deleting a row of Topic now unlinks its Post rows if they are loaded (ClientSetNull).',
    },
    { kind: 'drop', about: 'Reading', text: 'Drop Reading, with its rows.' },
  ],
  snapshot,
};
