import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { databases, medians, sampleOf, type Entrant } from '../sampling';
import { heading, ms, ratio, row } from '../table';

const CONTENDERS = {
  Kysely: { contender: 'kysely' },
  relata: { contender: 'relata' },
  'relata with rules': { contender: 'relata', rules: true },
  Drizzle: { contender: 'drizzle' },
  MikroORM: { contender: 'mikro-orm' },
  TypeORM: { contender: 'typeorm' },
};

const REQUESTS = {
  find: 'find one post',
  include: 'a blog with its posts',
  edit: 'find a post, edit it, save',
  add: 'save a new blog with three posts',
};

const entrantsOf = (module: string, options: object) =>
  Object.values(CONTENDERS).map((contender): Entrant => [module, { ...contender, ...options }]);

export function start() {
  const folder = mkdtempSync(join(tmpdir(), 'relata-bench-'));
  const file = join(folder, 'blogs.sqlite');
  sampleOf(['requests/data', { file }]);
  const times = medians(...entrantsOf('requests/start', { file })).map(({ time }) => time);
  heading('start', ...Object.keys(CONTENDERS), 'relata ÷ Kysely');
  row('imports to first row', ...times.map(ms), ratio(times[1], times[0]));
  rmSync(folder, { recursive: true });
}

export function requests() {
  for (const [title, options] of databases()) {
    const samples = medians(...entrantsOf('requests/serve', { ...options, file: ':memory:' }));
    heading(title, ...Object.keys(CONTENDERS), 'relata ÷ Drizzle');
    for (const [request, label] of Object.entries(REQUESTS)) {
      const times = samples.map((sample) => sample[request]!);
      row(label, ...times.map((time) => `${Math.round(time)} µs`), ratio(times[1], times[3]));
    }
  }
}
