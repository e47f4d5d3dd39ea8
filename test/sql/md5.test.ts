import { createHash } from 'node:crypto';
import { md5 } from '../../src/dialects/mysql/alter/md5';

test("the name of MySQL's migration lock has the hash that the server's MD5() gave", () => {
  const names = ['', 'shop', 'é😀', ...[55, 56, 63, 64, 200].map((length) => 'x'.repeat(length))];
  expect(names.map(md5)).toEqual(names.map((name) => createHash('md5').update(name).digest('hex')));
});
