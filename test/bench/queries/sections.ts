import { databases, medians, sampleOf } from '../sampling';
import { heading, ms, row } from '../table';

export function page() {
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

export function stream() {
  const counts = [100_000, 500_000, 1_000_000];
  heading('stream', ...counts.map((count) => `heap at ${count.toLocaleString('en')} rows`), 'time');
  for (const [title, options] of databases()) {
    const sample = sampleOf(['queries/stream', options], ['--expose-gc']);
    row(title, ...counts.map((count) => `${sample[`heap at ${count}`]!.toFixed(1)} MiB`), ms(sample.time));
  }
}
