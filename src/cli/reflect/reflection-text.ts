import type ts from 'typescript';
import type { MemberDescription } from '../../declare';
import { isIdentifier, keyText, literalText, stringText } from '../../util/code-text';
import { getOrAdd, groupBy } from '../../util/collections';
import { compareText, firstFreeName } from '../../util/text';
import { headerOf } from '../generated-file';
import { contextOf, describeMembers } from './describe-members';
import type { TypeContext } from './describe-type';
import { ancestorsOf, isAbstract, type ExportedClass } from './find-classes';

const LINE_WIDTH = 100;

/** The expression by which the generated file refers to each class. */
type References = ReadonlyMap<ExportedClass, string>;

/** The text of a generated file. `importPathOf` says how that file imports another. */
export function reflectionText(
  program: ts.Program,
  found: readonly ExportedClass[],
  importPathOf: (file: string) => string,
): string {
  const context = contextOf(program, found);
  const classes = found.toSorted(
    (a, b) => compareText(a.name, b.name) || compareText(importPathOf(a.file), importPathOf(b.file)),
  );
  const imports = new Imports();
  const references: References = new Map(classes.map((each) => [each, imports.add(each)]));
  const files = filesInImportOrder(context.checker, classes, importPathOf);
  return [
    headerOf('reflect'),
    "import { reflectClass, type Reflection } from 'relata';",
    ...files.map((file) => imports.statementFor(file, importPathOf(file))),
    '',
    'export const reflection: Reflection = () => [',
    ...classes.flatMap((each) => classLines(context, each, references)),
    '];',
    '',
  ].join('\n');
}

/** Gives each import a name of its own, since two files may export classes of the same name. */
class Imports {
  readonly #taken = new Set(['reflection', 'reflectClass', 'Reflection']);
  /** For each file, the local name of each of its exports. */
  readonly #byFile = new Map<string, Map<string, string>>();

  /** Returns the expression that refers to the class. */
  add({ name, file, exportPath: [exportName, ...inNamespace] }: ExportedClass): string {
    const names = getOrAdd(this.#byFile, file, () => new Map<string, string>());
    const local = getOrAdd(names, exportName!, () => {
      const wanted = exportName !== 'default' && isIdentifier(exportName!) ? exportName! : name;
      return firstFreeName(wanted, (candidate) => this.#taken.has(candidate));
    });
    this.#taken.add(local);
    return [local, ...inNamespace].join('.');
  }

  statementFor(file: string, path: string): string {
    const names = [...this.#byFile.get(file)!].map(([exported, local]) =>
      exported === local ? local : `${keyText(exported)} as ${local}`,
    );
    const oneLine = `import { ${names.join(', ')} } from ${stringText(path)};`;
    if (oneLine.length <= LINE_WIDTH) return oneLine;
    return ['import {', ...names.map((name) => `  ${name},`), `} from ${stringText(path)};`].join('\n');
  }
}

/**
 * Files with subclasses come first. If a base class's file imports its subclass's file, loading the base's file
 * first would run `extends` before the base class exists.
 */
function filesInImportOrder(
  checker: ts.TypeChecker,
  classes: readonly ExportedClass[],
  importPathOf: (file: string) => string,
): string[] {
  const files = [...groupBy(classes, ({ file }) => file)].map(([file, inFile]) => ({
    file,
    path: importPathOf(file),
    depth: Math.max(...inFile.map(({ symbol }) => ancestorsOf(checker, symbol).length)),
  }));
  return files.sort((a, b) => b.depth - a.depth || compareText(a.path, b.path)).map(({ file }) => file);
}

function classLines(
  context: TypeContext<ExportedClass>,
  reflected: ExportedClass,
  references: References,
): string[] {
  const members = describeMembers(context, reflected).map(
    ({ name, description }) => `    ${keyText(name)}: ${descriptionText(description, references)},`,
  );
  const start = `  reflectClass(${references.get(reflected)}, ${stringText(reflected.name)}, {`;
  const end = isAbstract(reflected) ? '}, { abstract: true }),' : '}),';
  return members.length === 0 ? [start + end] : [start, ...members, `  ${end}`];
}

function descriptionText(description: MemberDescription<ExportedClass>, references: References): string {
  if (typeof description === 'string') return stringText(description);
  const valueText = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(literalText).join(', ')}]`;
    return typeof value === 'string'
      ? stringText(value)
      : (references.get(value as ExportedClass) ?? String(value));
  };
  const fields = Object.entries(description).map(([name, value]) => `${name}: ${valueText(value)}`);
  return `{ ${fields.join(', ')} }`;
}
