import { diagnostic, ModelError } from '../../model';
import { isObject } from '../../util/type-guards';
import { recordSetting, type DeclarationSite } from '../facts/arguments';
import { memberFacts, type MemberSettings, type TypeFacts } from '../facts/facts';
import { byDecorator, type Settings } from '../facts/setting';
import { factsToRecord } from './decorator-facts';

/** A decorator for a field or an accessor, under legacy and standard decorators alike. */
export interface MemberDecorator {
  (prototype: object, member: string | symbol, descriptor?: PropertyDescriptor): void;
  (value: unknown, context: ClassMemberDecoratorContext): void;
}

export const KEY_DECORATOR = '@Key()';

export class DecoratedMember implements DeclarationSite {
  readonly settings: Settings<MemberSettings>;

  constructor(
    readonly facts: TypeFacts,
    readonly member: string,
    readonly decorator: string,
  ) {
    this.settings = memberFacts(facts, member);
  }

  set<Name extends keyof MemberSettings>(name: Name, value: MemberSettings[Name], by = this.decorator): void {
    recordSetting(this, this.settings, name, byDecorator(value, by));
  }
}

/** Makes a decorator that calls `record` with the member that it is on, and with `argument`. */
export function memberDecorator<Argument>(
  decorator: string,
  record: (member: DecoratedMember, argument: Argument) => void,
  argument: Argument,
): MemberDecorator {
  return (target: unknown, member: unknown, descriptor?: PropertyDescriptor): void => {
    const decorated =
      typeof member === 'object'
        ? standardMember(decorator, member as ClassMemberDecoratorContext)
        : legacyMember(decorator, target as object, member as string | symbol | undefined, descriptor);
    if (decorated) record(decorated, argument);
  };
}

type Flag = 'isKey' | 'isRequired' | 'isConcurrencyToken' | 'isRowVersion' | 'isIgnored';

/** Makes a decorator that has no arguments. It can be made once and used on any number of members. */
export function flagDecorator(decorator: string, flag: Flag): MemberDecorator {
  const setting = byDecorator(true as const, decorator);
  return memberDecorator(decorator, (member) => (member.settings[flag] = setting), undefined);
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

const MISPLACED = {
  class: 'the class or its constructor. Move it to a field.',
  static: "a static member, which does not belong to an instance. Remove 'static', or the decorator.",
  method: 'a method, which holds no value. Move it to a field or an accessor.',
  symbol: 'a symbol, which cannot name a column. Give the member a plain name.',
  private: "a #private member, which only its class can read. Declare it 'private' instead.",
};

function legacyMember(
  decorator: string,
  target: object,
  name: string | symbol = '',
  descriptor?: PropertyDescriptor,
): DecoratedMember | undefined {
  const isStatic = typeof target === 'function';
  const isMethod = typeof descriptor === 'number' || typeof descriptor?.value === 'function';
  const facts = factsToRecord(isStatic ? target : target.constructor);
  return mappedMember(decorator, facts, name, misplacementOf(name, isStatic, isMethod));
}

function standardMember(
  decorator: string,
  context: ClassMemberDecoratorContext,
): DecoratedMember | undefined {
  if (!context.metadata) {
    const message =
      `${decorator} on '${String(context.name)}' was given no decorator metadata by the compiler. ` +
      'Use TypeScript 5.2 or later, or set "experimentalDecorators": true in tsconfig.json.';
    throw new ModelError([diagnostic('misplaced-decorator', undefined, String(context.name), message)]);
  }
  const name = (context.kind as string) === 'class' ? '' : context.name;
  const misplacement =
    misplacementOf(name, context.static, context.kind === 'method') ??
    (context.private ? MISPLACED.private : undefined);
  return mappedMember(decorator, factsToRecord(context.metadata), name, misplacement);
}

function misplacementOf(name: string | symbol, isStatic: boolean, isMethod: boolean): string | undefined {
  if (name === '') return MISPLACED.class;
  if (isStatic) return MISPLACED.static;
  if (isMethod) return MISPLACED.method;
  return typeof name === 'symbol' ? MISPLACED.symbol : undefined;
}

/** Records a mistake instead, if the decorator is on something that cannot be mapped. */
function mappedMember(
  decorator: string,
  facts: TypeFacts,
  name: string | symbol,
  misplacement: string | undefined,
): DecoratedMember | undefined {
  if (misplacement === undefined) return new DecoratedMember(facts, name as string, decorator);
  facts.mistakes.push({
    code: 'misplaced-decorator',
    member: name === '' ? undefined : String(name),
    problem: `${decorator} is on ${misplacement}`,
    isAboutPrimaryKey: decorator === KEY_DECORATOR,
  });
  return undefined;
}
