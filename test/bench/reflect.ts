import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { timed } from './measure';

const RELATA = join(dirname(require.resolve('relata')), 'cli', 'main.js');
const TSC = require.resolve('typescript/bin/tsc');

// With skipLibCheck, which most projects have on, tsc does the least work.
const SETTINGS = { strict: true, target: 'es2022', module: 'nodenext', types: [], skipLibCheck: true };

/** A key, 8 scalars, 2 references to earlier classes and the collections that lead back. */
function sourceOf(n: number, size: number) {
  const parents = n === 0 ? [] : [n >> 1, n - 1];
  const children = [2 * n, 2 * n + 1, n + 1].filter((child) => child > n && child < size);
  const imports = [...new Set([...parents, ...children])].map(
    (other) => `import type { Entity${other} } from './entity${other}';`,
  );
  return `${imports.join('\n')}
export class Entity${n} {
  id!: number;
  name!: string;
  note?: string;
  rating: number | null = null;
  isActive = true;
  createdAt = new Date();
  state: 'draft' | 'live' = 'draft';
  labels: string[] = [];
  settings?: { theme: string };
  ${parents.map((parent, position) => `parent${position}!: Entity${parent};`).join('\n  ')}
  ${children.map((child, position) => `children${position}: Entity${child}[] = [];`).join('\n  ')}
}
`;
}

/** Times one whole command on a project with one class in each file. The generated file is not part of tsc's input. */
export async function sample({ size, command }: { size: number; command: 'reflect' | 'tsc' }) {
  const folder = mkdtempSync(join(tmpdir(), 'relata-bench-'));
  try {
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions: SETTINGS }));
    for (let n = 0; n < size; n++) writeFileSync(join(folder, `entity${n}.ts`), sourceOf(n, size));
    const args = command === 'tsc' ? [TSC, '--noEmit'] : [RELATA, 'reflect', '.', '--out', 'reflection.ts'];
    const [time] = await timed(() => execFileSync(process.execPath, args, { cwd: folder }));
    if (command === 'reflect') {
      assert.equal(
        readFileSync(join(folder, 'reflection.ts'), 'utf8').match(/reflectClass\(/g)?.length,
        size,
      );
    }
    return { time };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
