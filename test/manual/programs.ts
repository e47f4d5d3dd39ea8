/** The code blocks of a page that run together, each with the output that the page shows for it. */
export interface Program {
  readonly name: string;
  readonly blocks: { code: string; output: string }[];
}

/** Printed between two blocks, to tell whose output is whose. */
export const SEPARATOR = '<next block>\n';

/** A `ts` block that starts with an import starts a program, and others go on with it. A `text` block is output. */
export function programsOf(pageName: string, page: string): Program[] {
  const programs: Program[] = [];
  for (const [, language, text] of page.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    if (language === 'ts' && text!.startsWith('import'))
      programs.push({ name: `${pageName}-${programs.length + 1}`, blocks: [] });
    if (language === 'ts') programs.at(-1)!.blocks.push({ code: text!, output: '' });
    if (language === 'text') programs.at(-1)!.blocks.at(-1)!.output = text!;
  }
  return programs;
}

export function sourceOf({ blocks }: Program) {
  return blocks.map(({ code }) => code).join(`process.stdout.write(${JSON.stringify(SEPARATOR)});\n`);
}
