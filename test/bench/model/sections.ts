import { heapOf, medians, type Entrant } from '../sampling';
import { heading, ms, ratio, row } from '../table';

export function model() {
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

export function modelGrowth() {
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

export function load() {
  const all = medians(
    ['import', { name: 'relata' }],
    ['import', { name: 'typeorm' }],
    ['import', { name: '@mikro-orm/core' }],
  );
  heading('', 'relata', 'TypeORM', 'MikroORM', 'TypeORM ÷ relata');
  row('`require`', ...all.map(({ time }) => ms(time)), ratio(all[1].time, all[0].time));
}
