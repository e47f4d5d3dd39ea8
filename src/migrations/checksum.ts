import { toHex } from '../values/bytes';
import { canonicalJson } from '../values/canonical-json';
import { tagged, type Migration, type Step } from './migration';

// Checksums are stored in the history table, so what goes into them must never change within a format.

export async function hashOf(text: string): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text))));
}

/** The same for two migrations that differ only in layout, in the order of keys, or in the spacing of their SQL. */
export function checksumOf(migration: Migration): Promise<string> {
  const { format, name, follows, answers, steps, snapshot } = migration;
  // Version 1 is the same whether or not the file states it.
  const plannerVersion = migration.plannerVersion === 1 ? undefined : migration.plannerVersion;
  const plainAnswers = answers.map((answer) => {
    const given = tagged(answer);
    return given.kind === 'fill with SQL' ? { ...answer, sql: withoutLayout(given.sql) } : answer;
  });
  return hashOf(
    canonicalJson({
      format,
      plannerVersion,
      name,
      follows,
      answers: plainAnswers,
      steps: steps.map(contentOf),
      snapshot,
    }),
  );
}

/** A step's `down` is left out. It has not run, and may need a fix before it does. */
export function contentOf(step: Step): unknown {
  if (step.kind === 'sql') return { kind: step.kind, up: withoutLayout(step.up) };
  return step.kind === 'function' ? { kind: step.kind, name: step.name } : step;
}

/** Quoted text, a comment, a word or number, an operator, or any other character but a space. */
const TOKEN = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|--\s[^\n]*|[\p{L}\p{N}_$.]+|[<>=!|:]+|\S/gu;

function withoutLayout(sql: unknown): unknown {
  if (typeof sql === 'string' || Array.isArray(sql)) {
    const tokensOf = (statement: string): string[] =>
      (statement.replaceAll('\r\n', '\n').match(TOKEN) ?? []).filter((token) => !/^--\s/.test(token));
    return ([sql].flat() as string[]).map((statement) => tokensOf(statement).join(' ').replace(/ ;$/, ''));
  }
  return Object.fromEntries(
    Object.entries(sql as object).map(([dialect, each]) => [dialect, withoutLayout(each)]),
  );
}
