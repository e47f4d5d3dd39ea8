import { readFileSync } from 'node:fs';
import { UsageError } from '../outcome';

interface Assignment {
  readonly text: string;
  /** In single quotes, a `$` is only a character. */
  readonly isLiteral: boolean;
}

/** `NAME=value`. A value in quotes may take several lines. With no quotes, it ends where a comment starts. */
const ASSIGNMENT =
  /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=(?:[ \t]*(?:'([^']*)'|"((?:\\.|[^"\\])*)"|`([^`]*)`)[ \t]*(?:#.*)?|(.*?)(?:[ \t]#.*)?)$/gm;

/** `\$`, `$NAME`, `${NAME}` or `${NAME:-default}`. */
const REFERENCE = /\\\$|\$(\w+)|\$\{(\w+)(?::-([^}]*))?\}/g;

/** Reads one variable from a `.env` file. No message quotes the file, which is full of secrets. */
export function readEnvVariable(file: string, name: string): string {
  const assignments = parseAssignments(readText(file));
  const value = assignments.has(name) && valueOf(name, assignments);
  if (!value) {
    throw new UsageError(`${file} does not set ${name}. Add a line such as ${name}=sqlite:shop.db.`);
  }
  return value;
}

function readText(file: string): string {
  try {
    const bytes = readFileSync(file);
    // Windows PowerShell writes UTF-16. The decoder drops a byte-order mark.
    return new TextDecoder(bytes.toString('hex', 0, 2) === 'fffe' ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw new UsageError(`Cannot read ${file}: ${(error as Error).message}`);
  }
}

/** If a name is set twice, the later line wins. */
function parseAssignments(text: string): Map<string, Assignment> {
  const assignments = new Map<string, Assignment>();
  for (const [, name, inSingleQuotes, inDoubleQuotes, inBackticks, bare] of text.matchAll(ASSIGNMENT)) {
    assignments.set(name!, {
      text: inSingleQuotes ?? inDoubleQuotes ?? inBackticks ?? bare!.trim(),
      isLiteral: inSingleQuotes !== undefined,
    });
  }
  return assignments;
}

/**
 * Fills in other variables, from the file or else from the environment. One that neither has stays as it is written:
 * it may be a part of a password, and anywhere else the URL's parser refuses it.
 */
function valueOf(name: string, assignments: ReadonlyMap<string, Assignment>): string | undefined {
  const assignment = assignments.get(name);
  if (!assignment) return process.env[name];
  if (assignment.isLiteral) return assignment.text;
  // A variable that refers to itself gets the environment's value.
  const others = new Map(assignments);
  others.delete(name);
  return assignment.text.replace(REFERENCE, (written, bare?: string, braced?: string, fallback?: string) => {
    if (written === '\\$') return '$';
    const value = valueOf((bare ?? braced)!, others);
    return fallback === undefined ? (value ?? written) : value || fallback;
  });
}
