// Prints the tables of docs/performance.md. Name sections to run only those: npm run bench -- model store
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import type { Sample } from './measure';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const STEPS = {
  save: 'save all',
  load: 'load with posts',
  change: 'change a tenth, save',
  delete: 'delete all',
};

type Entrant = [module: string, options: object];

function sampleOf([module, options]: Entrant, flags: string[] = []): Sample {
  const args = [...flags, join(__dirname, 'sample.js'), module, JSON.stringify(options)];
  return JSON.parse(
    execFileSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
}

/** The median of each figure. Entrants take turns, so that a slow spell of the machine hits them all. */
function medians<const Entrants extends Entrant[]>(...entrants: Entrants) {
  const rounds = Array.from({ length: ROUNDS }, () => entrants.map((entrant) => sampleOf(entrant)));
  const medianOf = (position: number, name: string) =>
    rounds.map((round) => round[position]![name]!).sort((a, b) => a - b)[ROUNDS >> 1]!;
  const samples = rounds[0]!.map((first, position) =>
    Object.fromEntries(Object.keys(first).map((name) => [name, medianOf(position, name)])),
  );
  return samples as { [Position in keyof Entrants]: Sample };
}

/** From a process of its own. The heap hardly varies, so one sample does. */
const heapOf = (entrant: Entrant) => sampleOf(entrant, ['--expose-gc']).heap!;

const row = (...cells: unknown[]) => console.log(`| ${cells.join(' | ')} |`);
const ms = (time: number | undefined) => `${Math.round(time!).toLocaleString('en')} ms`;
const ratio = (a: number | undefined, b: number | undefined) => `${(a! / b!).toFixed(1)}×`;

function heading(...cells: string[]) {
  console.log();
  row(...cells);
  row(...cells.map((_, position) => (position === 0 ? '---' : '--:')));
}

function model() {
  const entrantsOf = (size: number) =>
    ['relata', 'typeorm', 'mikro-orm'].map((name): Entrant => [`model/${name}`, { size }]);
  heading('model', 'relata', 'TypeORM', 'MikroORM', 'TypeORM ÷ relata');
  for (const size of [100, 1000, 5000]) {
    const times = medians(...entrantsOf(size)).map(({ time }) => time);
    row(`${size.toLocaleString('en')} entities`, ...times.map(ms), ratio(times[1], times[0]));
  }
  const heaps = entrantsOf(1000).map(heapOf);
  row('heap kept at 1,000', ...heaps.map((heap) => `${heap.toFixed(1)} MiB`), ratio(heaps[1], heaps[0]));
}

function modelGrowth() {
  heading('relata', '1,000 entities', '10,000 entities', 'growth');
  for (const rules of [false, true]) {
    const [small, large] = medians(
      ['model/relata', { size: 1000, rules }],
      ['model/relata', { size: 10_000, rules }],
    );
    row(
      rules ? 'with class-validator rules' : 'with decorators',
      ms(small.time),
      ms(large.time),
      ratio(large.time, small.time),
    );
  }
}

function load() {
  const all = medians(
    ['import', { name: 'relata' }],
    ['import', { name: 'typeorm' }],
    ['import', { name: '@mikro-orm/core' }],
  );
  heading('', 'relata', 'TypeORM', 'MikroORM', 'TypeORM ÷ relata');
  row('`require`', ...all.map(({ time }) => ms(time)), ratio(all[1].time, all[0].time));
}

function reflect() {
  const [ours, tsc] = medians(
    ['reflect', { size: 1000, command: 'reflect' }],
    ['reflect', { size: 1000, command: 'tsc' }],
  );
  heading('', '`relata reflect`', '`tsc --noEmit`', 'reflect ÷ tsc');
  row('1,000 classes', ms(ours.time), ms(tsc.time), ratio(ours.time, tsc.time));
}

function store(title: string, settings: { url?: string; warmUps?: number } = {}) {
  const options = { blogs: 1000, postsEach: 10, ...settings };
  const all = medians(['store/kysely', options], ['store/relata', options], ['store/mikro-orm', options]);
  const [floor, ours, peer] = all;
  heading(title, 'floor', 'relata', 'MikroORM', 'MikroORM ÷ relata', 'relata ÷ floor', 'statements');
  for (const [step, label] of Object.entries(STEPS)) {
    const counts = all.map((sample) => sample[`${step} statements`]).join(', ');
    row(
      label,
      ...all.map((sample) => ms(sample[step])),
      ratio(peer[step], ours[step]),
      ratio(ours[step], floor[step]),
      counts,
    );
  }
}

function postgres() {
  const url = process.env.RELATA_POSTGRES_URL;
  if (url) store('PostgreSQL', { url });
  else console.log('\nSkipping PostgreSQL: set RELATA_POSTGRES_URL.');
}

function storeGrowth() {
  const shapes: Record<string, (size: number) => Entrant> = {
    '10 posts a blog': (size) => ['store/relata', { blogs: size / 10, postsEach: 10 }],
    'one blog': (size) => ['store/relata', { blogs: 1, postsEach: size }],
    'one chain': (size) => ['store/chain', { size }],
  };
  heading('100,000 posts ÷ 10,000', ...Object.keys(STEPS), 'heap');
  for (const [label, entrantOf] of Object.entries(shapes)) {
    const [small, large] = medians(entrantOf(10_000), entrantOf(100_000));
    const heap = ratio(heapOf(entrantOf(100_000)), heapOf(entrantOf(10_000)));
    row(label, ...Object.keys(STEPS).map((step) => ratio(large[step], small[step])), heap);
  }
}

/** SQLite, and PostgreSQL if there is one. */
function databases(): [title: string, options: { url?: string }][] {
  const url = process.env.RELATA_POSTGRES_URL;
  return url
    ? [
        ['SQLite', {}],
        ['PostgreSQL', { url }],
      ]
    : [['SQLite', {}]];
}

function page() {
  heading('a filtered page', 'Kysely by hand', 'relata', 'Drizzle', 'relata ÷ Kysely', 'relata ÷ Drizzle');
  for (const [title, options] of databases()) {
    const [sample] = medians(['queries/page', options]);
    for (const order of ['id', 'createdAt']) {
      const times = ['kysely', 'relata', 'drizzle'].map((name) => sample[`${order} ${name}`]!);
      const ratios = [times[0]!, times[2]!].map((time) => `${(times[1]! / time).toFixed(2)}×`);
      row(`${title}, by \`${order}\``, ...times.map((time) => `${time.toFixed(2)} ms`), ...ratios);
    }
  }
}

function stream() {
  const counts = [100_000, 500_000, 1_000_000];
  heading('stream', ...counts.map((count) => `heap at ${count.toLocaleString('en')} rows`), 'time');
  for (const [title, options] of databases()) {
    const sample = sampleOf(['queries/stream', options], ['--expose-gc']);
    row(title, ...counts.map((count) => `${sample[`heap at ${count}`]!.toFixed(1)} MiB`), ms(sample.time));
  }
}

/** One sample each, because making the tables is slow. */
function scaffold() {
  const { RELATA_POSTGRES_URL, RELATA_MYSQL_URL } = process.env;
  heading('`relata scaffold`', '500 tables, 1,000 foreign keys');
  row('SQLite', ms(sampleOf(['scaffold', { size: 500 }]).time));
  for (const [title, url] of Object.entries({ PostgreSQL: RELATA_POSTGRES_URL, MySQL: RELATA_MYSQL_URL })) {
    if (url) row(title, ms(sampleOf(['scaffold', { size: 500, url }]).time));
  }
}

const SECTIONS = {
  model,
  'model-growth': modelGrowth,
  import: load,
  reflect,
  store: () => store('SQLite'),
  'store-warm': () => store('SQLite, fifth run', { warmUps: 4 }),
  postgres,
  'store-growth': storeGrowth,
  page,
  stream,
  scaffold,
};
const chosen = process.argv.slice(2);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]!.model}; medians of ${ROUNDS}.`);
for (const [name, section] of Object.entries(SECTIONS)) {
  if (chosen.length === 0 || chosen.includes(name)) section();
}
