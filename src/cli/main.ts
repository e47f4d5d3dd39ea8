#!/usr/bin/env node
import { run } from './program';

// A reader such as `head` may close the pipe early. That is not an error.
process.stdout.on('error', () => process.exit());

void run(process.argv.slice(2)).then((exitCode) => {
  // The user's module may have opened a pool or a server, which would keep the process alive.
  process.stderr.write('', () => process.stdout.write('', () => process.exit(exitCode)));
});
