import { isPlainObject } from '../../util/type-guards';
import type { TypePlan } from '../plan/plan';
import { Callback, ClassName, LazyClass, Snippet, type Call, type Chain, type ClassCode } from './syntax';
import * as relata from '../../index';

/** Everything that the scaffolded files say. */
export interface ModelCode {
  readonly classes: readonly ClassCode[];
  readonly naming: readonly Snippet<relata.Naming>[];
  readonly columnTypes: Snippet<relata.Convention> | undefined;
  readonly hasNamesPerTable: boolean;
}

type Callable = Record<string, (...args: unknown[]) => unknown>;
type Decorator = (target: object, member?: string) => void;

/** Builds the model that the files will build, by making their decorator and fluent calls on empty classes. */
export function runModelCode({ classes, naming, columnTypes, hasNamesPerTable }: ModelCode): relata.Model {
  const made = new Map<TypePlan, relata.EntityClass>(
    classes.map(({ type }) => [type, Object.defineProperty(class {}, 'name', { value: type.name })]),
  );
  const valueOf = (argument: unknown): unknown => {
    if (argument instanceof ClassName) return made.get(argument.type);
    if (argument instanceof LazyClass) {
      return () => (argument.isCollection ? [made.get(argument.type)] : made.get(argument.type));
    }
    if (argument instanceof Callback) {
      return (subject: unknown) => argument.chains.map((chain) => runChain(subject, chain));
    }
    if (argument instanceof Snippet) return argument.value;
    if (!isPlainObject(argument)) return argument;
    return Object.fromEntries(Object.entries(argument).map(([name, value]) => [name, valueOf(value)]));
  };
  const runCall = (subject: unknown, { name, args }: Call): unknown =>
    (subject as Callable)[name]!(...args.map(valueOf));
  const runChain = (subject: unknown, chain: Chain): unknown => chain.reduce(runCall, subject);

  for (const { type, decorators, members } of classes) {
    const entityClass = made.get(type)!;
    for (const member of members) {
      for (const each of member.decorators.toReversed()) {
        (runCall(relata, each) as Decorator)(entityClass.prototype as object, member.name);
      }
    }
    for (const each of decorators.toReversed()) (runCall(relata, each) as Decorator)(entityClass);
  }
  return relata.buildModel({
    entities: [...made.values()],
    naming: naming.map(({ value }) => value),
    conventions: columnTypes ? [columnTypes.value] : [],
    constraintNames: hasNamesPerTable ? 'per-table' : undefined,
    configure: (builder) =>
      classes.flatMap(({ configuration }) => configuration).map((chain) => runChain(builder, chain)),
  });
}
