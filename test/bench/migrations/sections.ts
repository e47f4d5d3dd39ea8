import { databases, heapOf, medians } from '../sampling';
import { heading, ms, ratio, row } from '../table';
import { CHANGES } from './rows';

export function migrationPlan() {
  const [{ build, plan }] = medians(['migrations/plan', { size: 1000 }]);
  heading('', 'plan one change', '`buildModel`', 'plan ÷ build');
  row('1,000 entities', ms(plan), ms(build), ratio(plan, build));
}

export function migrationRows() {
  const url = process.env.RELATA_MYSQL_URL;
  for (const [title, options] of [...databases(), ...(url ? [['MySQL', { url }] as const] : [])]) {
    heading(`${title}, 1,000,000 rows`, '`migrate`', 'by hand', '`migrate` ÷ by hand', 'longest stall');
    for (const [change, { sqlite }] of Object.entries(CHANGES)) {
      if (!options.url && !sqlite) continue;
      const settings = { ...options, size: 1_000_000, change };
      const [ours, byHand] = medians(
        ['migrations/rows', settings],
        ['migrations/rows', { ...settings, byHand: true }],
      );
      row(change, ms(ours.time), ms(byHand.time), ratio(ours.time, byHand.time), ms(ours.stall));
    }
    const [small, large] = [10_000, 1_000_000].map((size) =>
      heapOf(['migrations/rows', { ...options, size, change: 'text to int' }]).toFixed(1),
    );
    console.log(`\nThe heap grows by ${small} MiB for 10,000 rows, and by ${large} MiB for 1,000,000.`);
  }
}
