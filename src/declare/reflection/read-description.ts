import { isObject } from '../../util/type-guards';
import { SCALAR_FAMILIES, typeOfValues, type ScalarType } from '../../values/scalar-type';
import type { ReflectedType } from '../facts/reflected-type';
import type { MemberDescription } from './descriptions';

/** Turns the short form of a generated file into a `ReflectedType`. Returns `undefined` for any other form. */
export function readDescription<Class>(
  description: MemberDescription<Class>,
): ReflectedType<Class> | undefined {
  if (typeof description === 'string') return readScalarName(description);
  if (!isObject(description)) return undefined;
  const isNullable = description.nullable === true;
  if ('one' in description) return { kind: 'class', class: description.one, isNullable };
  if ('array' in description) {
    return { kind: 'class', class: description.array, collection: 'array', isNullable };
  }
  if ('set' in description) return { kind: 'class', class: description.set, collection: 'set', isNullable };
  if ('unsupported' in description) return { kind: 'unsupported', text: description.unsupported, isNullable };
  if ('unreflected' in description) {
    const { unreflected: text, collection } = description;
    return { kind: 'unreflected class', text, collection, isNullable };
  }
  const { values } = description;
  return values?.length > 0 ? { kind: 'scalar', type: typeOfValues(values), values, isNullable } : undefined;
}

function readScalarName(description: string): ReflectedType<never> | undefined {
  const isNullable = description.endsWith('?');
  const name = isNullable ? description.slice(0, -1) : description;
  if (name === 'string') return { kind: 'scalar', type: 'text', isNullable };
  if (name !== 'number' && !Object.hasOwn(SCALAR_FAMILIES, name)) return undefined;
  return { kind: 'scalar', type: name as ScalarType | 'number', isNullable };
}
