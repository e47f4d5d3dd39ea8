import ts from 'typescript';
import { getOrAdd } from '../../util/collections';
import { upperFirst } from '../../util/text';

/** A class in the user's source. */
export interface SourceClass {
  readonly name: string;
  readonly symbol: ts.Symbol;
  readonly declaration: ts.ClassLikeDeclaration;
}

export interface ExportedClass extends SourceClass {
  /** The file to import it from. */
  readonly file: string;
  /** The name of the export, followed by further names if the class is inside a namespace. */
  readonly exportPath: readonly string[];
}

/** The classes that the files export, and the exported classes of the project that those extend. */
export function findClasses(program: ts.Program, files: readonly ts.SourceFile[]): ExportedClass[] {
  const checker = program.getTypeChecker();
  const found = new Map<ts.Symbol, ExportedClass>();
  for (const exported of files.flatMap((file) => exportedClassesOf(checker, file))) {
    const earlier = found.get(exported.symbol);
    // A class that several files export is imported from the one that declares it.
    const isBetter = !earlier || (isFromOwnFile(exported) && !isFromOwnFile(earlier));
    if (isBetter) found.set(exported.symbol, exported);
  }
  // A base class may be in the model, and then has to be reflected too. This loop also visits the added classes.
  const exportsByFile = new Map<ts.SourceFile, ExportedClass[]>();
  for (const { symbol } of found.values()) {
    for (const base of ancestorsOf(checker, symbol)) {
      const file = base.valueDeclaration!.getSourceFile();
      if (found.has(base) || file.isDeclarationFile || program.isSourceFileFromExternalLibrary(file)) {
        continue;
      }
      const exported = getOrAdd(exportsByFile, file, () => exportedClassesOf(checker, file)).find(
        (candidate) => candidate.symbol === base,
      );
      if (exported) found.set(base, exported);
    }
  }
  return [...found.values()];
}

function isFromOwnFile({ file, declaration }: ExportedClass): boolean {
  return file === declaration.getSourceFile().fileName;
}

function exportedClassesOf(checker: ts.TypeChecker, file: ts.SourceFile): ExportedClass[] {
  const classes: ExportedClass[] = [];
  const visited = new Set<ts.Symbol>();
  const visit = (module: ts.Symbol, path: readonly string[]): void => {
    if (visited.has(module)) return;
    visited.add(module);
    for (const exported of valueExportsOf(checker, module)) {
      const target = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const exportPath = [...path, exported.name];
      const sourceClass = classBehind(checker, target);
      if (sourceClass) classes.push({ ...sourceClass, file: file.fileName, exportPath });
      else if (isOwnNamespace(target)) visit(target, exportPath);
    }
  };
  const module = checker.getSymbolAtLocation(file);
  if (module) visit(module, []);
  return classes;
}

/** Leaves out `export type { Blog }`, which cannot be imported as a value. */
function valueExportsOf(checker: ts.TypeChecker, module: ts.Symbol): ts.Symbol[] {
  const moduleType = checker.getTypeOfSymbol(module);
  return checker.getExportsOfModule(module).filter(({ name }) => checker.getPropertyOfType(moduleType, name));
}

function isOwnNamespace({ flags, valueDeclaration }: ts.Symbol): boolean {
  return (
    (flags & ts.SymbolFlags.ValueModule) !== 0 &&
    valueDeclaration?.getSourceFile().isDeclarationFile === false
  );
}

/** The class of `class Blog {}`, or of `const Blog = class {}`. */
function classBehind(checker: ts.TypeChecker, symbol: ts.Symbol): SourceClass | undefined {
  const node = symbol.valueDeclaration;
  if (node && ts.isVariableDeclaration(node) && node.initializer && ts.isClassExpression(node.initializer)) {
    const declaration = node.initializer;
    const name = declaration.name?.text ?? symbol.name;
    return { name, symbol: checker.getTypeAtLocation(declaration).symbol, declaration };
  }
  if (!node || !ts.isClassDeclaration(node)) return undefined;
  // `declare class` in a source file has no value at run time.
  const isAmbient = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient;
  if (isAmbient && !node.getSourceFile().isDeclarationFile) return undefined;
  return { name: node.name?.text ?? nameFromFile(node.getSourceFile().fileName), symbol, declaration: node };
}

/** The name of `export default class {}`: `BlogPost` in `blog-post.ts`. */
function nameFromFile(file: string): string {
  const words = /([^/.]*)[^/]*$/.exec(file)![1]!.match(/[\p{L}\p{N}]+/gu) ?? [];
  return words
    .map(upperFirst)
    .join('')
    .replace(/^(?!\p{L})/u, 'Class');
}

/** The classes that a class extends, including those of mixins, starting with the topmost. */
export function ancestorsOf(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol[] {
  const bases = checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes() ?? [];
  // The base type of `extends Mixin(Base)` is the intersection of the mixin's class and `Base`, in that order.
  return bases
    .flatMap((base) => (base.isIntersection() ? base.types.toReversed() : [base]))
    .flatMap((base) => classSymbolOf(base) ?? [])
    .flatMap((base) => [...ancestorsOf(checker, base), base]);
}

export function classSymbolOf(type: ts.Type): ts.Symbol | undefined {
  const symbol = type.getSymbol();
  return symbol && symbol.flags & ts.SymbolFlags.Class ? symbol : undefined;
}

export function isAbstract({ declaration }: SourceClass): boolean {
  return (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract) !== 0;
}
