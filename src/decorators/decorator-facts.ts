import 'reflect-metadata';
import { getOrAdd } from '../common/collections';
import type { EntityClass } from '../common/entity-class';
import { newTypeFacts, type TypeFacts } from '../declarations/facts';

// tsc gives standard decorators no `context.metadata` unless this symbol exists. The registered symbol
// is the one that esbuild, SWC and Babel fall back on.
const METADATA: symbol = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

// Keyed by the class (legacy decorators) or by its own metadata object (standard ones). Nothing is stored
// on either, so a subclass cannot inherit its base's facts and write into them.
const recorded = new WeakMap<object, TypeFacts>();

export function factsToRecord(classOrMetadata: object): TypeFacts {
  return getOrAdd(recorded, classOrMetadata, newTypeFacts);
}

/** What the decorators on this very class say. */
export function decoratorFactsOf(entityClass: EntityClass): TypeFacts[] {
  const metadata = Object.getOwnPropertyDescriptor(entityClass, METADATA)?.value as object;
  return [recorded.get(metadata), recorded.get(entityClass)].filter((facts) => facts !== undefined);
}

export function reflectedType(entityClass: EntityClass, member: string): unknown {
  return Reflect.getMetadata('design:type', entityClass.prototype as object, member);
}
