import { createHash } from 'node:crypto';
import { join, relative, resolve } from 'node:path';
import { createJiti } from 'jiti';
import ts from 'typescript';
import { checkEncoding } from '../check-encoding';
import { compilerMessage } from '../compiler-settings';
import { UsageError } from '../outcome';

const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  esModuleInterop: true,
  experimentalDecorators: true,
};

/** Returns a function that runs a file of the folder, and gives its `migration`. */
export function migrationLoader(folder: string): (file: string) => unknown {
  const loader = createJiti(resolve(folder, 'index.ts'), {
    fsCache: false,
    transform: ({ filename }) => ({ code: compile(filename!) }),
  });
  return (file) => {
    const path = join(folder, file);
    let migration: unknown;
    try {
      ({ migration } = loader(resolve(path)) as { migration?: unknown });
    } catch (error) {
      if (error instanceof UsageError) throw error;
      throw new UsageError(
        `${path} threw while loading: ${(error instanceof Error ? error.message : String(error)).split('\n')[0]}`,
      );
    }
    if (migration === undefined) {
      throw new UsageError(`${path} does not export a migration. Restore it, or move it out of ${folder}.`);
    }
    return migration;
  };
}

function readSource(path: string): string {
  const text = ts.sys.readFile(path) ?? '';
  checkEncoding(path, text);
  return text;
}

function compile(path: string): string {
  const fileName = relative('.', path).replace(/\.m([jt]s)$/, '.$1');
  const { outputText, diagnostics = [] } = ts.transpileModule(readSource(path), {
    fileName,
    compilerOptions: OPTIONS,
    reportDiagnostics: true,
  });
  const mistake = diagnostics.find(({ file }) => file);
  if (mistake) throw new UsageError(compilerMessage(mistake));
  return outputText;
}

/**
 * A checksum of the functions in a migration's file. It is made from their syntax trees, so that layout, comments,
 * quotes, brackets and types do not count. It is stored, so it uses nothing that differs between compiler versions.
 */
export function codeChecksumOf(path: string): string {
  const source = ts.createSourceFile(path, readSource(path), ts.ScriptTarget.Latest, true);
  const functions: unknown[] = [];
  const findFunctions = (node: ts.Node): void => {
    const isDown =
      (ts.isPropertyAssignment(node) || ts.isMethodDeclaration(node)) &&
      node.name.getText().replace(/['"]/g, '') === 'down';
    if (isDown) return;
    if (ts.isFunctionLike(node) && 'body' in node && node.body) functions.push(contentOf(node.body));
    else node.forEachChild(findFunctions);
  };
  findFunctions(source);
  return createHash('sha256').update(JSON.stringify(functions)).digest('hex');
}

function contentOf(node: ts.Node): unknown {
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isNonNullExpression(node)) {
    return contentOf(node.expression);
  }
  if (ts.isIdentifier(node) || ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) {
    return ts.isStringLiteral(node) ? node.text : node.text.replace(/\s+/g, ' ');
  }
  const children: unknown[] = [];
  node.forEachChild((child) => void (ts.isTypeNode(child) || children.push(contentOf(child))));
  const hasOperator = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  const first = hasOperator ? ts.tokenToString(node.operator) : ts.tokenToString(node.kind);
  // A statement such as `return` or `throw` is told by its first word.
  const keyword =
    ts.isStatement(node) && !ts.isExpressionStatement(node) ? /^\w*/.exec(node.getText())![0] : '';
  return [first ?? keyword, ...children];
}
