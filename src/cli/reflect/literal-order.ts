import ts from 'typescript';

type Literal = string | number;

/**
 * Sorts the values of a union into the order in which they are written. The checker's own order depends on which
 * literals it has seen elsewhere, so an edit of another class could change it.
 */
export function inWrittenOrder(
  checker: ts.TypeChecker,
  values: readonly Literal[],
  member: ts.Declaration | undefined,
): Literal[] {
  const remaining = new Set(values);
  const ordered: Literal[] = [];
  const followed = new Set<ts.Node>();

  const visit = (node: ts.Node): void => {
    if (remaining.size === 0 || ts.isDecorator(node) || ts.isBlock(node)) return;
    const value = literalOf(checker, node);
    if (value !== undefined) {
      if (remaining.delete(value)) ordered.push(value);
    } else if (ts.isIdentifier(node)) {
      definitionsOf(checker, node).forEach(follow);
    } else {
      ts.forEachChild(node, visit);
    }
  };
  const follow = (definition: ts.Node): void => {
    if (followed.has(definition)) return;
    followed.add(definition);
    visit(definition);
  };

  if (member) visit(member);
  return [...ordered, ...[...remaining].sort((a, b) => (a < b ? -1 : 1))];
}

function literalOf(checker: ts.TypeChecker, node: ts.Node): Literal | undefined {
  if (ts.isEnumMember(node)) return checker.getConstantValue(node);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  const isNegative = ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken;
  return isNegative && ts.isNumericLiteral(node.operand) ? -Number(node.operand.text) : undefined;
}

/** The alias, enum or constant that a name refers to. */
function definitionsOf(checker: ts.TypeChecker, name: ts.Identifier): ts.Declaration[] {
  const symbol = checker.getSymbolAtLocation(name);
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return (target?.declarations ?? []).filter(
    (node) => ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node) || ts.isVariableDeclaration(node),
  );
}
