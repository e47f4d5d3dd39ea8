import { join } from 'node:path';
import { compilerProblems } from '../support/compiler';

test.each(['tsconfig.json', 'test/decorators/tsconfig.standard.json'])(
  'under %s, the compiler refuses each mistake and nothing else',
  (config) => {
    const files = ['fluent.ts', 'queries.ts', 'reading.ts'].map((name) => join(__dirname, name));
    expect(compilerProblems(files, config)).toEqual([]);
  },
);
