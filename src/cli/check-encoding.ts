import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import ts from 'typescript';
import { UsageError } from './outcome';

/** What the compiler reads in place of a byte that is not valid UTF-8. */
const REPLACEMENT = '\ufffd';

/**
 * Throws if the compiler misread a file. It reads UTF-8, and UTF-16 that starts with a byte-order mark. A file
 * in a legacy code page does not say which one, so it is refused instead of guessed. A misread comment is harmless.
 */
export function checkEncoding(path: string, text: string): void {
  const shownPath = relative('.', path);
  if (text.slice(0, 4).includes('\0')) {
    throw new UsageError(
      `${shownPath} seems to be UTF-32, or UTF-16 with no byte-order mark. Save it as UTF-8.`,
    );
  }
  if (!text.includes(REPLACEMENT) || isUnicode(readFileSync(path))) return;

  // With a letter in place of each bad byte, a name that contains one still parses as a name.
  const source = ts.createSourceFile(path, text.replaceAll(REPLACEMENT, 'x'), ts.ScriptTarget.Latest, true);
  for (const { index } of text.matchAll(new RegExp(REPLACEMENT, 'g'))) {
    if (isInComment(source, index)) continue;
    const { line } = source.getLineAndCharacterOfPosition(index);
    const word = wordAt(text, index).replaceAll(REPLACEMENT, '?');
    throw new UsageError(
      `${shownPath}:${line + 1}: "${word}" has a character that is not valid UTF-8. The file seems to be in another ` +
        'encoding, such as Windows-1252. Save it as UTF-8.',
    );
  }
}

function isUnicode(bytes: Buffer): boolean {
  return isUtf8(bytes) || ['fffe', 'feff'].includes(bytes.toString('hex', 0, 2));
}

function isInComment(node: ts.Node, position: number): boolean {
  if (position < node.getStart()) return true;
  const child = node.getChildren().find(({ end }) => position < end);
  return child !== undefined && isInComment(child, position);
}

function wordAt(text: string, position: number): string {
  const before = /[\w\ufffd]*$/.exec(text.slice(Math.max(position - 40, 0), position))![0];
  return before + /^[\w\ufffd]*/.exec(text.slice(position, position + 40))![0];
}
