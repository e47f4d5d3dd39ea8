// Prints the tables of docs/performance.md. Name sections to run only those: npm run bench -- model store
import { cpus } from 'node:os';
import { reflect, scaffold } from './command-sections';
import { migrationPlan, migrationRows } from './migrations/sections';
import { load, model, modelGrowth } from './model/sections';
import { page, stream } from './queries/sections';
import { requests, start } from './requests/sections';
import { ROUNDS } from './sampling';
import { postgres, store, storeGrowth } from './store/sections';

const SECTIONS = {
  start,
  requests,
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
  'migration-plan': migrationPlan,
  'migration-rows': migrationRows,
};
const chosen = process.argv.slice(2);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]!.model}; medians of ${ROUNDS}.`);
for (const [name, section] of Object.entries(SECTIONS)) {
  if (chosen.length === 0 || chosen.includes(name)) section();
}
