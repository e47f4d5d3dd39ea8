import 'reflect-metadata';
import { getOrAdd } from '../../util/collections';
import type { EntityClass } from '../../util/entity-class';
import { isDefined } from '../../util/type-guards';
import { newTypeFacts, type TypeFacts } from '../facts/facts';

// tsc gives standard decorators no `context.metadata` unless this symbol exists. The registered symbol
// is the one that esbuild, SWC and Babel fall back on.
const METADATA: symbol = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

// The key is the class (for legacy decorators) or its own metadata object (for standard decorators). The
// facts are not stored on those objects, because a subclass would inherit them and then write into its base
// class's facts.
const recorded = new WeakMap<object, TypeFacts>();

export function factsToRecord(classOrMetadata: object): TypeFacts {
  return getOrAdd(recorded, classOrMetadata, newTypeFacts);
}

/** The facts from the decorators on this class itself, not on its base classes. */
export function decoratorFactsOf(entityClass: EntityClass): TypeFacts[] {
  const metadata = Object.getOwnPropertyDescriptor(entityClass, METADATA)?.value as object;
  return [recorded.get(metadata), recorded.get(entityClass)].filter(isDefined);
}

export function designType(entityClass: EntityClass, member: string): unknown {
  return Reflect.getMetadata('design:type', entityClass.prototype as object, member);
}
