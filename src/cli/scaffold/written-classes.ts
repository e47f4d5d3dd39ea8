import ts from 'typescript';

/** A class as the user's file has it. The file is only parsed, so it may be half-way through an edit. */
export interface WrittenClass {
  readonly name: string;
  /** With no extension. */
  readonly file: string;
  /** From `@Entity({ table, schema })`. */
  readonly table: string | undefined;
  /** Those with a decorator. */
  readonly members: readonly WrittenMember[];
}

export interface WrittenMember {
  readonly name: string;
  /** From `@Property({ column })`. */
  readonly column: string | undefined;
  /** For a navigation, the name of its class. */
  readonly target: string | undefined;
  readonly isCollection: boolean;
}

export function writtenClassesIn(fileName: string, text: string): WrittenClass[] {
  const source = ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest);
  return source.statements.filter(ts.isClassDeclaration).flatMap((declaration) => {
    if (!declaration.name) return [];
    const entity = decoratorCall(declaration, 'Entity');
    const [table, schema] = [optionOf(entity, 'table'), optionOf(entity, 'schema')];
    return {
      name: declaration.name.text,
      file: fileName.replace(/\.ts$/, ''),
      table: table !== undefined && schema !== undefined ? `${schema}.${table}` : table,
      members: declaration.members.flatMap(memberOf),
    };
  });
}

function memberOf(member: ts.ClassElement): WrittenMember[] {
  if (!ts.canHaveDecorators(member) || !member.name || !ts.isIdentifier(member.name)) return [];
  const property = decoratorCall(member, 'Property');
  const callback = decoratorCall(member, 'Navigation')?.arguments[0];
  const body = callback && ts.isArrowFunction(callback) ? callback.body : undefined;
  const isCollection = body !== undefined && ts.isArrayLiteralExpression(body);
  const target = isCollection ? body.elements[0] : body;
  if (!ts.getDecorators(member) || decoratorCall(member, 'NotMapped')) return [];
  return [
    {
      name: member.name.text,
      column: optionOf(property, 'column'),
      target: target && ts.isIdentifier(target) ? target.text : undefined,
      isCollection,
    },
  ];
}

function decoratorCall(node: ts.HasDecorators, name: string): ts.CallExpression | undefined {
  return ts
    .getDecorators(node)
    ?.map(({ expression }) => expression)
    .filter(ts.isCallExpression)
    .find(({ expression }) => ts.isIdentifier(expression) && expression.text === name);
}

function optionOf(call: ts.CallExpression | undefined, name: string): string | undefined {
  const options = call?.arguments[0];
  if (!options || !ts.isObjectLiteralExpression(options)) return undefined;
  const option = options.properties
    .filter(ts.isPropertyAssignment)
    .find((each) => (ts.isIdentifier(each.name) || ts.isStringLiteral(each.name)) && each.name.text === name);
  return option && ts.isStringLiteralLike(option.initializer) ? option.initializer.text : undefined;
}
