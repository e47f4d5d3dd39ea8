import { join } from 'node:path';
import ts from 'typescript';
import { times } from '../support/objects';
import { ROOT } from '../support/shared';

/** Checks a program that is not on disk, and returns its errors and how many types its own code made the compiler instantiate. */
function check(source: string) {
  const file = join(ROOT, 'test/types/in-memory.ts');
  const configHost = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(
    join(ROOT, 'tsconfig.json'),
    { types: [] },
    configHost,
  )!;
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? source : readFile(name));
  const program = ts.createProgram([file], options, host);
  const errors = program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  return { errors, instantiations: program.getInstantiationCount() };
}

/** Each class leads to four others, so that all of them are related, in many cycles. */
function programWith(size: number, ...calls: string[]) {
  const classes = times(size, (at) => {
    const other = (step: number) => `C${(at + step) % size}`;
    return `export class C${at} { id!: number; name!: string; size?: number; at!: Date; own${at}!: string;
      next!: ${other(1)}; maybe?: ${other(7)} | null; items: ${other(size - 1)}[] = []; others = new Set<${other(13)}>(); }`;
  });
  return `import type { Session } from 'relata/store';
    ${classes.join('\n')}
    export async function queries(session: Session) { ${calls.join('\n')} }`;
}

test('on 200 related classes, the work for a query does not grow with the model', () => {
  const calls = times(
    20,
    (at) => `
      await session.findMany(C${at}, {
        where: { next: { maybe: new C${at + 8}(), items: { some: { name: { contains: 'x' } } } }, $or: [{ size: null }] },
        orderBy: [{ items: { count: 'desc' } }, { next: { name: 'asc' } }],
        include: ['next.others.maybe'],
      });
      (await session.read(C${at}, {
        select: ['id'],
        include: { items: { where: { next: { id: 1 } }, limit: 3, include: { maybe: true }, count: { others: true } } },
      }))[0]!.items[0]!.maybe?.name.length;`,
  );
  const [small, large] = [check(programWith(50, ...calls)), check(programWith(200, ...calls))];
  expect([small.errors, large.errors]).toEqual([[], []]);
  expect(large.instantiations).toBeLessThan(small.instantiations * 1.5);
  expect(large.instantiations).toBeLessThan(500_000);
});

test('a mistake gets a short error that names it', () => {
  const mistakes = {
    "findMany(C0, { where: { next: { nmae: 'x' } } })": "'nmae' does not exist",
    "findMany(C0, { where: { name: { contians: 'x' } } })": "Did you mean to write 'contains'?",
    'findMany(C0, { where: { items: { any: {} } } })': "'any' does not exist",
    "findMany(C0, { orderBy: { name: 'dsc' } })": 'Did you mean \'"desc"\'?',
    'findMany(C0, { include: { itemz: true } })': "'itemz' does not exist",
    'read(C0, { include: { items: { limitt: 1 } } })': "Did you mean to write 'limit'?",
    "read(C0, { select: ['naem'] })": '"naem"',
    "read(C0, { allow: ['next.naem'] })": '"next.name"',
  };
  const { errors } = check(programWith(20, ...Object.keys(mistakes).map((call) => `await session.${call};`)));
  expect(errors).toEqual(Object.values(mistakes).map((text) => expect.stringContaining(text)));
  expect(errors.filter((error) => error.length > 400)).toEqual([]);
});
