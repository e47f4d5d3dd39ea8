import { heapOf, medians, type Entrant } from '../sampling';
import { heading, ms, ratio, row } from '../table';

const STEPS = {
  save: 'save all',
  load: 'load with posts',
  change: 'change a tenth, save',
  delete: 'delete all',
};

export function store(title: string, settings: { url?: string; warmUps?: number } = {}) {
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
  const totals = all.map((sample) => Object.keys(STEPS).reduce((sum, step) => sum + sample[step]!, 0));
  row('all four', ...totals.map(ms), ratio(totals[2], totals[1]), ratio(totals[1], totals[0]), '');
}

export function postgres() {
  const url = process.env.RELATA_POSTGRES_URL;
  if (url) store('PostgreSQL', { url });
  else console.log('\nSkipping PostgreSQL: set RELATA_POSTGRES_URL.');
}

export function storeGrowth() {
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
