import { diagnostic, ModelError } from '../common/diagnostic';
import { isObject } from '../common/values';
import { recordSetting, type DeclarationSite } from '../declarations/arguments';
import { memberFacts, type MemberSettings, type Mistake, type TypeFacts } from '../declarations/facts';
import { byDecorator, type Settings } from '../declarations/setting';
import { factsToRecord } from './decorator-facts';

/** A decorator for a field or an accessor, under legacy and standard decorators alike. */
export interface MemberDecorator {
  (prototype: object, member: string | symbol, descriptor?: PropertyDescriptor): void;
  (value: unknown, context: ClassMemberDecoratorContext): void;
}

/** The member that a decorator is on, in one form for both legacy and standard decorators. */
interface DecoratorSite {
  readonly facts: TypeFacts;
  readonly name: string | symbol;
  readonly isStatic: boolean;
  readonly isMethod: boolean;
  readonly isPrivate: boolean;
}

export class DecoratedMember implements DeclarationSite {
  readonly #settings: Settings<MemberSettings>;

  constructor(
    readonly facts: TypeFacts,
    readonly member: string,
    readonly decorator: string,
  ) {
    this.#settings = memberFacts(facts, member);
  }

  set<Name extends keyof MemberSettings>(name: Name, value: MemberSettings[Name], by = this.decorator): void {
    recordSetting(this, this.#settings, name, byDecorator(value, by));
  }
}

export function memberDecorator(
  decorator: string,
  record: (member: DecoratedMember) => void,
  { isAboutPrimaryKey }: Pick<Mistake, 'isAboutPrimaryKey'> = {},
): MemberDecorator {
  return (target: unknown, member: unknown, descriptor?: PropertyDescriptor): void => {
    const site =
      typeof member === 'object'
        ? standardSite(decorator, member as ClassMemberDecoratorContext)
        : legacySite(target as object, member as string | symbol | undefined, descriptor);
    const problem = whyUnmappable(site);
    if (problem === undefined) {
      record(new DecoratedMember(site.facts, String(site.name), decorator));
      return;
    }
    site.facts.mistakes.push({
      code: 'misplaced-decorator',
      member: site.name === '' ? undefined : String(site.name),
      problem: `${decorator} is on ${problem}`,
      isAboutPrimaryKey,
    });
  };
}

/**
 * Throws for `@Key` in place of `@Key()`, which a compiler that checks no types lets through. The function is then
 * called as the decorator itself, so it gets a second argument: the member's name, or its context.
 */
export function requireBrackets(name: string, secondArgument: unknown): void {
  if (secondArgument === undefined) return;
  const member = isObject(secondArgument) ? (secondArgument as { name?: unknown }).name : secondArgument;
  if (typeof member === 'string') throw missingBrackets(name, member);
}

export function missingBrackets(name: string, target: string): ModelError {
  const message = `@${name} on ${target} lacks its brackets. Write @${name}() instead.`;
  return new ModelError([diagnostic('misplaced-decorator', undefined, undefined, message)]);
}

function legacySite(
  target: object,
  name: string | symbol | undefined,
  descriptor?: PropertyDescriptor,
): DecoratorSite {
  const isStatic = typeof target === 'function';
  return {
    facts: factsToRecord(isStatic ? target : target.constructor),
    name: name ?? '',
    isStatic,
    isMethod: typeof descriptor === 'number' || typeof descriptor?.value === 'function',
    isPrivate: false,
  };
}

function standardSite(decorator: string, context: ClassMemberDecoratorContext): DecoratorSite {
  if (!context.metadata) {
    const message =
      `${decorator} on '${String(context.name)}' was given no decorator metadata by the compiler. ` +
      'Use TypeScript 5.2 or later, or set "experimentalDecorators": true in tsconfig.json.';
    throw new ModelError([diagnostic('misplaced-decorator', undefined, String(context.name), message)]);
  }
  const isClass = (context.kind as string) === 'class';
  return {
    facts: factsToRecord(context.metadata),
    name: isClass ? '' : context.name,
    isStatic: context.static,
    isMethod: context.kind === 'method',
    isPrivate: context.private,
  };
}

function whyUnmappable({ name, isStatic, isMethod, isPrivate }: DecoratorSite): string | undefined {
  if (name === '') return 'the class or its constructor. Move it to a field.';
  if (isStatic) {
    return "a static member, which does not belong to an instance. Remove 'static', or the decorator.";
  }
  if (isMethod) return 'a method, which holds no value. Move it to a field or an accessor.';
  if (typeof name === 'symbol') return 'a symbol, which cannot name a column. Give the member a plain name.';
  if (isPrivate) return "a #private member, which only its class can read. Declare it 'private' instead.";
  return undefined;
}
