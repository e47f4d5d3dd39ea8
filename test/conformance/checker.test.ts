import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describeWithShared, ROOT } from '../support/shared';
import { CONFORMANCE, readCases } from './cases';

describeWithShared("EF Core's answers", () => {
  test.each(['patterns', 'departures', 'random-models', 'saving', 'random-saving'])('%s', (name) => {
    const args = [join(CONFORMANCE, 'check.cjs'), join(CONFORMANCE, 'cases', `${name}.cases`)];
    const { stdout } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
    expect(stdout).toBe(`${readCases(name).length} passed, 0 failed\n`);
  });
});
