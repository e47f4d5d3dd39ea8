import { join } from 'node:path';
import { readEnvVariable } from '../../src/cli/database/env-file';
import { folderWith } from '../support/processes';

const read = (content: string | Buffer) =>
  readEnvVariable(join(folderWith({ '.env': content }), '.env'), 'URL');

beforeAll(() => void (process.env.RELATA_TEST_HOST = 'outer'));
afterAll(() => void delete process.env.RELATA_TEST_HOST);

test.each([
  ['URL=a.db', 'a.db'],
  ['# URL=old.db\nOTHER_URL=b.db\n  export URL = a.db  # the shop\n', 'a.db'],
  ['URL=old.db\r\nURL="a b.db" # "quoted"\r\nNEXT=1\r\n', 'a b.db'],
  ['URL=mysql://me:a#b@db/shop?x=1', 'mysql://me:a#b@db/shop?x=1'],
  ['URL=a.db\nKEY="first line\nURL=b.db\nlast line"', 'a.db'],
  ['\ufeffURL=`a.db`', 'a.db'],
  ['NAME=shop\nFILE=${NAME}.db\nURL="$RELATA_TEST_HOST/${FILE}"', 'outer/shop.db'],
  ['RELATA_TEST_HOST=inner\nURL=${RELATA_TEST_HOST}:${RELATA_TEST_PORT:-5432}', 'inner:5432'],
  ["NAME=shop\nURL='${NAME}'", '${NAME}'],
  ['NAME=shop\nURL=\\$NAME pa$$word ${RELATA_TEST_UNSET}', '$NAME pa$$word ${RELATA_TEST_UNSET}'],
  ['A=${B}\nB=${A}\nURL=${A}', '${A}'],
])('the file %j gives %s', (content, value) => {
  expect(read(content)).toBe(value);
});

test('a file that PowerShell wrote is read', () => {
  expect(read(Buffer.from('\ufeffURL=é.db\r\n', 'utf16le'))).toBe('é.db');
});

test.each(['', 'URL=\nOTHER=hunter2', 'URL= # none', '#URL=hunter2'])(
  'the file %j is refused, and is not quoted',
  (content) => {
    expect(() => read(content)).toThrow(/^(?!.*hunter2).*\.env does not set URL/);
  },
);
