import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ROOT } from './shared';

const folders: string[] = [];

afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function writeFiles(folder: string, files: Record<string, string | Buffer>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A new folder outside the checkout, which is removed after the file's tests. */
export function folderWith(files: Record<string, string | Buffer> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'relata-')));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

export function run(command: string, args: string[], cwd = ROOT, env: Record<string, string> = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** What a command prints. It must succeed. */
export function outputOf(...call: Parameters<typeof run>) {
  const { status, stdout, stderr } = run(...call);
  if (status !== 0)
    throw new Error(`${call[0]} ${call[1].join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export function relata(folder: string, ...args: string[]) {
  return run(process.execPath, [join(ROOT, 'dist', 'cli', 'main.js'), ...args], folder);
}
