/** What an application stored after each migration. MySQL gets these statements with its own quotes. */
export const rowsAfter: Record<string, string[]> = {
  init: [
    `INSERT INTO "Blog" ("id", "name", "motto") VALUES (1, 'First', 'It''s é'), (2, 'Second', NULL)`,
    `INSERT INTO "Post" ("id", "title", "summary", "city", "blogId", "topicId", "place_country") VALUES
      (1, 'One', 'Short', 'Oslo', 1, 1, 'Norway'), (2, 'Two', NULL, NULL, 1, NULL, NULL), (3, 'Three', 'Brief', NULL, 2, 2, 'Peru')`,
    `INSERT INTO "Tag" ("id", "text") VALUES (1, 'red'), (2, 'blue')`,
    `INSERT INTO "PostTag" ("postsId", "tagsId") VALUES (1, 1), (1, 2), (3, 2)`,
    `INSERT INTO "Reading" ("id", "a", "b", "c", "d", "e", "f", "h", "i", "k", "l", "m", "n", "p") VALUES
      (1, '1.5', '-007', '2030-01-31T12:00:00.250+02:00', 12, 3, true, '2030-01-31', '1.10', '{"a":[1]}', 'short', 5,
      'f47ac10b-58cc-4372-a567-0e02b2c3d479', '13:45:00')`,
    `INSERT INTO "Reading" ("id") VALUES (2)`,
  ],
  additions: [`INSERT INTO "Comment" ("id", "body", "postId") VALUES (1, 'Good', 1), (2, 'Bad', 3)`],
  subclasses: [
    `UPDATE "Post" SET "discriminator" = 'Video', "seconds" = 90 WHERE "id" = 2`,
    `UPDATE "Post" SET "discriminator" = 'Poll', "question" = 'Why?' WHERE "id" = 3`,
  ],
};
