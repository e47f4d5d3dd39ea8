import { medians, sampleOf } from './sampling';
import { heading, ms, ratio, row } from './table';

export function reflect() {
  const [ours, tsc] = medians(
    ['reflect', { size: 1000, command: 'reflect' }],
    ['reflect', { size: 1000, command: 'tsc' }],
  );
  heading('', '`relata reflect`', '`tsc --noEmit`', 'reflect ÷ tsc');
  row('1,000 classes', ms(ours.time), ms(tsc.time), ratio(ours.time, tsc.time));
}

/** One sample each, because making the tables is slow. */
export function scaffold() {
  const { RELATA_POSTGRES_URL, RELATA_MYSQL_URL } = process.env;
  heading('`relata scaffold`', '500 tables, 1,000 foreign keys');
  row('SQLite', ms(sampleOf(['scaffold', { size: 500 }]).time));
  for (const [title, url] of Object.entries({ PostgreSQL: RELATA_POSTGRES_URL, MySQL: RELATA_MYSQL_URL })) {
    if (url) row(title, ms(sampleOf(['scaffold', { size: 500, url }]).time));
  }
}
