import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';
import { ownSources } from '../source-files';

/** How a project's relative imports end: `./blog`, `./blog.js` or `./blog.ts`. */
export type ImportStyle = 'none' | 'js' | 'ts';

/** The style that the project's own imports use, as long as its module settings allow it in the output file. */
export function importStyleOf(program: ts.Program, options: ts.CompilerOptions, output: string): ImportStyle {
  const allowsTs = options.allowImportingTsExtensions ?? options.rewriteRelativeImportExtensions ?? false;
  const isNodeStyle = usesNodeResolution(options);
  const isEsModule = isEsModuleFile(output);
  const isAllowed = (style: ImportStyle): boolean =>
    style === 'ts' ? allowsTs : style === 'js' || !(isNodeStyle && isEsModule);

  const used = ownSources(program)
    .filter(({ fileName }) => resolve(fileName) !== output)
    .flatMap(stylesIn)
    .find(isAllowed);
  if (used) return used;
  if (allowsTs) return 'ts';
  return isEsModule && options.moduleResolution !== ts.ModuleResolutionKind.Bundler ? 'js' : 'none';
}

export function importPath(output: string, file: string, style: ImportStyle): string {
  const path = relative(dirname(output), file).replaceAll('\\', '/');
  const withExtension = path.replace(/(?:\.d)?\.([cm]?)[jt]sx?$/, (extension, format: string) => {
    if (style === 'ts' && !extension.startsWith('.d.')) return extension;
    // A .mts or .cts file is never found without its extension.
    return style === 'none' && format === '' ? '' : `.${format}js`;
  });
  return withExtension.startsWith('../') ? withExtension : `./${withExtension}`;
}

function usesNodeResolution({ module, moduleResolution }: ts.CompilerOptions): boolean {
  const { Node16, NodeNext } = ts.ModuleResolutionKind;
  if (moduleResolution !== undefined) return moduleResolution === Node16 || moduleResolution === NodeNext;
  return module !== undefined && module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
}

/** Whether Node would run the file as an ES module, going by its extension and the nearest `package.json`. */
function isEsModuleFile(file: string): boolean {
  const asNode = { module: ts.ModuleKind.NodeNext, moduleResolution: ts.ModuleResolutionKind.NodeNext };
  return ts.getImpliedNodeFormatForFile(file, undefined, ts.sys, asNode) === ts.ModuleKind.ESNext;
}

function stylesIn({ statements }: ts.SourceFile): ImportStyle[] {
  return statements.flatMap((statement): ImportStyle[] => {
    const specifier =
      ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)
        ? statement.moduleSpecifier
        : undefined;
    if (!specifier || !ts.isStringLiteral(specifier) || !specifier.text.startsWith('.')) return [];
    // These need their extension in every style, so they do not show which one the project uses.
    if (/\.([cm]js|json|css)$/.test(specifier.text)) return [];
    if (/\.[cm]?tsx?$/.test(specifier.text)) return ['ts'];
    return [/\.jsx?$/.test(specifier.text) ? 'js' : 'none'];
  });
}
