import { createHash } from 'node:crypto';
import type { ClassNames, ImportExtension } from '../../scaffold';
import { isObject } from '../../util/type-guards';

export const MANIFEST_FILE = '.relata-scaffold.json';

/** The choices that later runs repeat, because a change to one would change the model or break imports. */
export interface Choices {
  readonly importExtension: ImportExtension;
  readonly rulesVersion: number;
  readonly constraintNames: boolean;
}

/** What one run leaves for the next, beside the classes. */
export interface Manifest extends Choices {
  readonly format: 1;
  /** The hash of each file as it was written, by its name. A file with another hash has been edited. */
  readonly files: Readonly<Record<string, string>>;
  readonly classes: readonly ClassNames[];
}

/** The choices of a manifest that was written before these could be chosen. */
const FIRST_CHOICES = { rulesVersion: 1, constraintNames: true };

/** Git may change line endings, which is no edit. */
export function hashOf(text: string): string {
  return createHash('sha256').update(text.replaceAll('\r\n', '\n')).digest('hex').slice(0, 16);
}

/** It is `undefined` for a damaged one, as after a merge conflict. Every file then counts as edited. */
export function parseManifest(text: string | undefined): Manifest | undefined {
  try {
    const manifest = { ...FIRST_CHOICES, ...JSON.parse(text ?? '') } as Manifest;
    const areTexts = (...values: unknown[]): boolean => values.every((value) => typeof value === 'string');
    const isSound =
      manifest.format === 1 &&
      ['js', 'ts', 'none'].includes(manifest.importExtension) &&
      isObject(manifest.files) &&
      manifest.classes.every(
        ({ table, name, file, members }) =>
          areTexts(table, name, file) && members.every((member) => areTexts(member.id, member.name)),
      );
    return isSound ? manifest : undefined;
  } catch {
    return undefined;
  }
}

/** One class on each line, so that a change makes a small diff. */
export function manifestText({ classes, ...rest }: Manifest): string {
  const lines = classes.map((each) => `    ${JSON.stringify(each)}`).join(',\n');
  return `${JSON.stringify(rest, null, 2).slice(0, -2)},\n  "classes": [\n${lines}\n  ]\n}\n`;
}
