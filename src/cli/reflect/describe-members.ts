import ts from 'typescript';
import type { MemberDescription } from '../../declare';
import { describeType, type TypeContext } from './describe-type';
import { ancestorsOf, type SourceClass } from './find-classes';
import { isFunction } from './type-tests';

export interface SourceMember<Class> {
  readonly name: string;
  readonly type: ts.Type;
  readonly declaration: ts.Declaration | undefined;
  readonly description: MemberDescription<Class>;
}

export function contextOf<Class extends SourceClass>(
  program: ts.Program,
  classes: readonly Class[],
): TypeContext<Class> {
  return {
    checker: program.getTypeChecker(),
    classes: new Map(classes.map((found) => [found.symbol, found])),
  };
}

/** A class's public data members. Inherited ones come first, with the type arguments that the class gives them. */
export function describeMembers<Class>(
  context: TypeContext<Class>,
  { symbol }: SourceClass,
): SourceMember<Class>[] {
  const { checker } = context;
  return membersOf(checker, symbol).flatMap((member) => {
    const declarations = member.declarations ?? [];
    if (member.flags & ts.SymbolFlags.Method || !isPublic(member)) return [];
    const type = checker.getTypeOfSymbol(member);
    if (isFunction(type)) return [];
    const declaration = declarations.find(ts.isGetAccessor) ?? declarations[0];
    const isLoneAccessor = declarations.some(ts.isGetAccessor) !== declarations.some(ts.isSetAccessor);
    const description = isLoneAccessor ? 'not mapped' : describeType(context, type, declaration);
    return [{ name: member.name, type, declaration, description }];
  });
}

function membersOf(checker: ts.TypeChecker, classSymbol: ts.Symbol): ts.Symbol[] {
  // The generated file is checked against the type of `prototype`, in which each type parameter is `any`.
  const prototype = checker.getPropertyOfType(checker.getTypeOfSymbol(classSymbol), 'prototype')!;
  const members = checker.getTypeOfSymbol(prototype).getProperties();
  const inherited = ancestorsOf(checker, classSymbol).flatMap((base) =>
    checker.getDeclaredTypeOfSymbol(base).getProperties(),
  );
  const byName = new Map(members.map((member) => [member.name, member]));
  return [...new Set([...inherited, ...members].flatMap(({ name }) => byName.get(name) ?? []))];
}

function isPublic({ escapedName, declarations = [] }: ts.Symbol): boolean {
  // This is how the checker names a member whose key is a symbol or a #private name.
  if (/^__[@#]/.test(escapedName as string)) return false;
  const declaration = declarations.find(ts.isGetAccessor) ?? declarations[0];
  return (
    !declaration ||
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)
  );
}
