import ts from 'typescript';
import { isDecorated } from './locate';

/**
 * Advice for a module that threw a ReferenceError. With `emitDecoratorMetadata`, a decorated member that is
 * declared as `blog: Blog` reads the class while the file loads, and throws if `Blog` is not defined yet.
 */
export function earlyClassUseAdvice(program: ts.Program): string {
  const name = program.getCompilerOptions().emitDecoratorMetadata ? classUsedTooEarly(program) : undefined;
  return name === undefined ? '' : `. If a member is declared as \`: ${name}\`, write \`: Ref<${name}>\`.`;
}

/** The first class that is the type of a decorated member, and is defined after that member. */
function classUsedTooEarly(program: ts.Program): string | undefined {
  const checker = program.getTypeChecker();
  // The program lists each file after the files that it imports, which is the order in which they run.
  const classes = program
    .getSourceFiles()
    .filter((source) => !source.isDeclarationFile)
    .flatMap((source) => source.statements.filter(ts.isClassDeclaration));
  const notDefinedYet = new Set<ts.Node | undefined>(classes);
  for (const declaration of classes) {
    notDefinedYet.delete(declaration);
    for (const { type } of declaration.members.filter(ts.isPropertyDeclaration).filter(isDecorated)) {
      if (!type || !ts.isTypeReferenceNode(type) || type.typeArguments) continue;
      const symbol = checker.getTypeFromTypeNode(type).getSymbol();
      if (symbol && notDefinedYet.has(symbol.valueDeclaration)) return symbol.name;
    }
  }
  return undefined;
}
