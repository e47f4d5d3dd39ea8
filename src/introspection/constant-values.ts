import { fromHex } from '../values/bytes';
import type { PlainValue } from '../values/db-value';
import type { ScalarType } from '../values/scalar-type';
import { readStored } from '../values/stored-values';
import type { Constant } from './expressions';

/** A constant from a default or a check, as a value of that type. It is `undefined` if it is no such value. */
export function valueOfConstant({ kind, value }: Constant, type: ScalarType): PlainValue | undefined {
  if (kind === 'null') return null;
  if (type === 'binary') return bytesOf({ kind, value });
  if (kind === 'bytes' || (kind === 'boolean' && type === 'string')) return undefined;
  return readStored({ type }, kind === 'boolean' ? Number(value === 'true') : value);
}

function bytesOf({ kind, value }: Constant): Uint8Array | undefined {
  if (kind === 'bytes') return fromHex(value);
  return kind === 'string' && /^\\x[\da-f]*$/.test(value) ? fromHex(value.slice(2)) : undefined;
}
