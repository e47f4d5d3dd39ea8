import type { ScalarType } from '../common/scalar-type';
import type { PlainValue } from '../model/db-value';
import type { Property } from '../model/model';
import { bytesOfHex, type Constant } from '../sql/catalog/expressions';
import { readStored } from '../sql/statements/stored-values';

/** A constant from a default or a check, as a value of that type. It is `undefined` if it is no such value. */
export function valueOfConstant({ kind, value }: Constant, type: ScalarType): PlainValue | undefined {
  if (kind === 'null') return null;
  if (type === 'binary') return bytesOf({ kind, value });
  if (kind === 'bytes' || (kind === 'boolean' && type === 'string')) return undefined;
  return readStored({ type } as Property, kind === 'boolean' ? Number(value === 'true') : value);
}

function bytesOf({ kind, value }: Constant): Uint8Array | undefined {
  if (kind === 'bytes') return bytesOfHex(value);
  return kind === 'string' && /^\\x[\da-f]*$/.test(value) ? bytesOfHex(value.slice(2)) : undefined;
}
