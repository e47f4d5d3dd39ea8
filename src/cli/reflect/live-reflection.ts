import type ts from 'typescript';
import type { MemberDescription, ReflectedClass } from '../../declare';
import { isClass, type EntityClass } from '../../util/entity-class';
import { isObject } from '../../util/type-guards';
import type { UserModule } from '../load-module';
import { isTypeScriptPath, ownSources } from '../source-files';
import { contextOf, describeMembers } from './describe-members';
import type { TypeContext } from './describe-type';
import { findClasses, isAbstract, type ExportedClass } from './find-classes';

/** What `--reflect` uses in place of a generated file: the exported classes of a module and of the files that it imports. */
export class LiveReflection {
  readonly #context: TypeContext<ExportedClass>;

  constructor(
    private readonly module: UserModule,
    program: ts.Program,
  ) {
    const files = ownSources(program).filter(({ fileName }) => isTypeScriptPath(fileName));
    for (const file of files) module.sources.check(program, file);
    this.#context = contextOf(program, findClasses(program, files));
  }

  /**
   * Reflects the classes that are loaded, and those that their members hold. A file that is imported only for its
   * types is not loaded by the module, so it is loaded here if one of its classes is needed.
   */
  read(): ReflectedClass[] {
    const needed = new Set(
      [...this.#context.classes.values()].filter((found) => loadedClassOf(this.module, found)),
    );
    const load = (found: ExportedClass): EntityClass => {
      needed.add(found);
      return loadedClassOf(this.module, found) ?? classIn(this.module.require(found.file), found)!;
    };
    const reflected: ReflectedClass[] = [];
    for (const found of needed) {
      const members = describeMembers(this.#context, found).map(
        ({ name, description }) => [name, withClasses(description, load)] as const,
      );
      reflected.push({
        class: load(found),
        name: found.name,
        isAbstract: isAbstract(found),
        members: Object.fromEntries(members),
      });
    }
    return reflected;
  }

  /** Whether a class is abstract or generic. It is then only a base class, unless a navigation leads to it. */
  isOnlyBase(entityClass: EntityClass): boolean {
    return [...this.#context.classes.values()].some(
      (found) =>
        (isAbstract(found) || found.declaration.typeParameters) &&
        loadedClassOf(this.module, found) === entityClass,
    );
  }
}

export function loadedClassOf(module: UserModule, found: ExportedClass): EntityClass | undefined {
  return classIn(module.loadedExports(found.file), found);
}

function classIn(exports: unknown, { exportPath }: ExportedClass): EntityClass | undefined {
  try {
    const value = exportPath.reduce(
      (parent, name) => (parent as Record<string, unknown> | undefined)?.[name],
      exports,
    );
    return isClass(value) ? value : undefined;
  } catch {
    // The file is still loading, and has not defined the class yet.
    return undefined;
  }
}

function withClasses(
  description: MemberDescription<ExportedClass>,
  load: (found: ExportedClass) => EntityClass,
): MemberDescription {
  if (!isObject(description)) return description;
  if ('one' in description) return { ...description, one: load(description.one) };
  if ('array' in description) return { ...description, array: load(description.array) };
  return 'set' in description ? { ...description, set: load(description.set) } : description;
}
