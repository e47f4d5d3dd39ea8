// One sample, in a fresh process: node sample.js <folder>/<contender> <arguments as JSON>
import type { Sample } from './measure';

const [name, options] = process.argv.slice(2);

async function main() {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Only the contender that is timed may load.
  const { sample } = require(`./${name}`) as { sample: (options: unknown) => Promise<Sample> };
  const { warmUps = 0, ...rest } = JSON.parse(options!);
  for (let run = 0; run < warmUps; run++) await sample(rest);
  console.log(JSON.stringify(await sample(rest)));
  process.exit();
}

void main();
