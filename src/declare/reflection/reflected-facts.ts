import { isClass, type EntityClass } from '../../util/entity-class';
import { shown } from '../../util/text';
import { isObject } from '../../util/type-guards';
import { newTypeFacts, type MemberSettings, type Mistake, type TypeFacts } from '../facts/facts';
import type { ReflectedType } from '../facts/reflected-type';
import { byReflectedType, type Settings } from '../facts/setting';
import type { ReflectedClass, Reflection } from './descriptions';
import { readDescription } from './read-description';

/** The classes of the reflections that `buildModel` was given. They are matched by identity, never by name. */
export class ReflectedClasses {
  /** Mistakes that belong to no class. */
  readonly mistakes: Mistake[] = [];
  readonly #byClass = new Map<unknown, ReflectedClass>();

  constructor(reflections: readonly Reflection[]) {
    for (const reflected of reflections.flatMap((reflection) => this.#call(reflection))) {
      if (isClass(reflected.class)) this.#byClass.set(reflected.class, reflected);
      else this.#recordUndefinedClass(`The reflected class ${reflected.name} is ${shown(reflected.class)}.`);
    }
  }

  factsOf(entityClass: EntityClass): TypeFacts | undefined {
    const reflected = this.#byClass.get(entityClass);
    return reflected && factsOf(reflected);
  }

  #call(reflection: Reflection): readonly ReflectedClass[] {
    try {
      const classes: unknown = reflection();
      if (Array.isArray(classes) && classes.every(isReflectedClass)) return classes;
      this.mistakes.push({ code: 'invalid-argument', member: undefined, problem: NOT_A_REFLECTION });
    } catch (error) {
      this.#recordUndefinedClass(
        `Reading the reflection threw "${(error as Error | null)?.message ?? shown(error)}".`,
      );
    }
    return [];
  }

  #recordUndefinedClass(finding: string): void {
    const problem =
      `${finding} If a class was renamed or removed, run relata reflect again. Otherwise the usual cause is an ` +
      'import cycle: call buildModel() from a file that no entity file imports.';
    this.mistakes.push({ code: 'undefined-class', member: undefined, problem });
  }
}

export const NOT_A_REFLECTION =
  "buildModel()'s reflection must be the export `reflection` of a file that relata reflect wrote.";

function isReflectedClass(value: unknown): value is ReflectedClass {
  return isObject(value) && 'members' in value && isObject(value.members);
}

function factsOf({ name: className, isAbstract, members }: ReflectedClass): TypeFacts {
  const facts = newTypeFacts();
  facts.settings.name = byReflectedType(className, "the class's name");
  if (isAbstract) facts.settings.isAbstract = byReflectedType(true, 'the keyword abstract');
  for (const [member, description] of Object.entries(members)) {
    if (description === 'not mapped') continue;
    const type = readDescription(description);
    if (type) facts.members.set(member, settingsOf(type, `the type of ${className}.${member}`));
    else facts.mistakes.push({ code: 'invalid-argument', member, problem: UNKNOWN_DESCRIPTION });
  }
  return facts;
}

const UNKNOWN_DESCRIPTION =
  'This version of relata cannot read its reflected type. Run relata reflect again.';

/** The scalar type is left to the resolver, which combines it with what the other sources say. */
function settingsOf(type: ReflectedType, reason: string): Settings<MemberSettings> {
  const settings: Settings<MemberSettings> = {
    reflectedType: byReflectedType(type, reason),
    isRequired: byReflectedType(!type.isNullable, reason),
  };
  if (type.kind === 'class') {
    settings.target = byReflectedType(() => (type.collection ? [type.class] : type.class), reason);
  }
  return settings;
}
