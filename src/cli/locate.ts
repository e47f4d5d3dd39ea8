import ts from 'typescript';
import { getOrAdd } from '../util/collections';
import type { SourceFiles } from './source-files';

export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

type Classes = Map<string, ts.ClassLikeDeclaration>;

const classesByProgram = new WeakMap<ts.Program, Classes>();

/**
 * Finds where a member is declared, or else where its class is. Returns `undefined` for a join entity with no
 * class.
 */
export function locate(
  program: ts.Program,
  sources: SourceFiles,
  entity: string,
  member: string | undefined,
): Location | undefined {
  const classes = getOrAdd(classesByProgram, program, classesByName);
  // A class that is owned in several places is called Order.shipping#Address.
  const declaration = classes.get(entity) ?? classes.get(entity.slice(entity.lastIndexOf('#') + 1));
  if (!declaration) return undefined;
  return locationOf(sources, (member !== undefined && memberOf(program, declaration, member)) || declaration);
}

export function locationOf(sources: SourceFiles, node: ts.Declaration): Location {
  const source = node.getSourceFile();
  const { line, character } = source.getLineAndCharacterOfPosition(
    (ts.getNameOfDeclaration(node) ?? node).getStart(),
  );
  return { file: sources.shownPath(source.fileName), line: line + 1, column: character + 1 };
}

/** The checker finds inherited members too. */
function memberOf(
  program: ts.Program,
  declaration: ts.ClassLikeDeclaration,
  name: string,
): ts.Declaration | undefined {
  const own = declaration.members.find((member) => member.name?.getText() === name);
  return own ?? program.getTypeChecker().getTypeAtLocation(declaration).getProperty(name)?.valueDeclaration;
}

function classesByName(program: ts.Program): Classes {
  // Creating the checker sets each node's `parent`, which is needed to find the node's position.
  program.getTypeChecker();
  const classes: Classes = new Map();
  const visit = (node: ts.Node): void => {
    if (ts.isClassLike(node)) {
      const name = declaredName(node) ?? node.name?.text;
      const hasDecorator = [node, ...node.members].some(isDecorated);
      // If two classes have the same name, prefer the decorated one. The other may be, say, the class of a
      // request body.
      if (name !== undefined && (!classes.has(name) || hasDecorator)) classes.set(name, node);
    }
    ts.forEachChild(node, visit);
  };
  for (const source of program.getSourceFiles()) {
    if (!source.isDeclarationFile) visit(source);
  }
  return classes;
}

export function isDecorated(node: ts.Node): boolean {
  return ts.canHaveDecorators(node) && ts.getDecorators(node) !== undefined;
}

/** The name in `@Entity({ name: '…' })`. */
function declaredName(declaration: ts.ClassLikeDeclaration): string | undefined {
  const calls = (ts.getDecorators(declaration) ?? [])
    .map(({ expression }) => expression)
    .filter(ts.isCallExpression);
  const options = calls.find(({ expression }) => /\bEntity$/.test(expression.getText()))?.arguments[0];
  if (!options || !ts.isObjectLiteralExpression(options)) return undefined;
  const value = options.properties
    .filter(ts.isPropertyAssignment)
    .find(({ name }) => name.getText() === 'name')?.initializer;
  return value && ts.isStringLiteralLike(value) ? value.text : undefined;
}
