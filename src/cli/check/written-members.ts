import ts from 'typescript';
import { readDescription, type ReflectedType } from '../../declare';
import type { EntityType } from '../../model';
import { getOrAdd, groupBy } from '../../util/collections';
import type { UserModule } from '../load-module';
import { isDecorated } from '../locate';
import { contextOf, describeMembers, type SourceMember } from '../reflect/describe-members';
import type { TypeContext } from '../reflect/describe-type';
import { findClasses, type SourceClass } from '../reflect/find-classes';
import { loadedClassOf } from '../reflect/live-reflection';
import { isTypeScriptPath, ownSources } from '../source-files';

/** A member as the user wrote it. */
export interface WrittenMember extends SourceMember<SourceClass> {
  readonly written: ReflectedType<SourceClass>;
}

/** Finds the source of a model's classes, whether or not they are exported. */
export class WrittenMembers {
  readonly checker: ts.TypeChecker;
  readonly #context: TypeContext<SourceClass>;
  readonly #classesByName: ReadonlyMap<string, SourceClass[]>;
  readonly #exported = new Map<unknown, SourceClass>();
  readonly #ignoredNames = new Set<string>();
  readonly #members = new Map<EntityType, WrittenMember[]>();

  constructor(module: UserModule, program: ts.Program) {
    this.checker = program.getTypeChecker();
    const files = ownSources(program).filter(({ fileName }) => isTypeScriptPath(fileName));
    const classes: SourceClass[] = [];
    for (const file of files) this.#collect(file, classes);
    this.#context = contextOf(program, classes);
    this.#classesByName = groupBy(classes, ({ name }) => name);
    for (const found of findClasses(program, files)) this.#exported.set(loadedClassOf(module, found), found);
  }

  /** An exported class is found by identity. Any other is found only if no other class has its name. */
  classOf(type: EntityType): SourceClass | undefined {
    if (!type.class) return undefined;
    const namesakes = this.#classesByName.get(type.class.name) ?? [];
    const decorated = namesakes.filter(({ declaration }) =>
      [declaration, ...declaration.members].some(isDecorated),
    );
    const candidates = decorated.length > 0 ? decorated : namesakes;
    return this.#exported.get(type.class) ?? (candidates.length === 1 ? candidates[0] : undefined);
  }

  /** The members of a type's class, except those that it inherits from its base type. */
  of(type: EntityType): WrittenMember[] {
    const inherited = new Set(type.baseType && this.#allOf(type.baseType).map(({ name }) => name));
    return this.#allOf(type).filter(({ name }) => !inherited.has(name));
  }

  /** The model does not record what it leaves out, so this goes by `@NotMapped()` and `ignore('…')` in the source. */
  isIgnored({ name, declaration }: WrittenMember): boolean {
    return this.#ignoredNames.has(name) || (declaration !== undefined && isDecorated(declaration));
  }

  #allOf(type: EntityType): WrittenMember[] {
    return getOrAdd(this.#members, type, () => {
      const source = this.classOf(type);
      return (source ? describeMembers(this.#context, source) : []).flatMap((member) => {
        const written = readDescription(member.description);
        return written ? [{ ...member, written }] : [];
      });
    });
  }

  #collect(node: ts.Node, classes: SourceClass[]): void {
    if (ts.isClassDeclaration(node) && node.name) {
      classes.push({
        name: node.name.text,
        symbol: this.checker.getTypeAtLocation(node).symbol,
        declaration: node,
      });
    } else if (
      ts.isCallExpression(node) &&
      ts.isPropertyAccessExpression(node.expression) &&
      node.expression.name.text === 'ignore'
    ) {
      for (const { text } of node.arguments.filter(ts.isStringLiteralLike)) this.#ignoredNames.add(text);
    }
    ts.forEachChild(node, (child) => this.#collect(child, classes));
  }
}
