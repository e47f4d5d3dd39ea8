import { sql, type Kysely } from 'kysely';
import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010008_own-steps.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'own-steps',
  follows: ['fewer-classes'],
  answers: [{ drop: 'Post.summary' }, { noRows: 'Post.teaser' }],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    {
      kind: 'sql',
      up: [
        'CREATE TABLE audit (id int NOT NULL PRIMARY KEY, note varchar(20))',
        'INSERT INTO audit VALUES (1, \'before\')',
      ],
      down: 'DROP TABLE audit',
    },
    { kind: 'add', about: 'Post.teaser', text: 'Add Post.teaser: string(50), required.' },
    {
      kind: 'sql',
      up: {
        sqlite: 'UPDATE "Post" SET "teaser" = coalesce("summary", \'-\')',
        postgres: 'UPDATE "Post" SET "teaser" = coalesce("summary", \'-\')',
        mysql: 'UPDATE `Post` SET `teaser` = coalesce(`summary`, \'-\')',
      },
      down: {
        sqlite: 'UPDATE "Post" SET "summary" = "teaser"',
        postgres: 'UPDATE "Post" SET "summary" = "teaser"',
        mysql: 'UPDATE `Post` SET `summary` = `teaser`',
      },
    },
    { kind: 'drop', about: 'Post.summary', text: 'Drop Post.summary, with its values.' },
    {
      kind: 'function',
      name: 'note-the-end',
      up: (db: Kysely<any>) => sql`INSERT INTO audit VALUES (2, 'after')`.execute(db),
      down: (db: Kysely<any>) => sql`DELETE FROM audit WHERE id = 2`.execute(db),
    },
  ],
  snapshot,
};
