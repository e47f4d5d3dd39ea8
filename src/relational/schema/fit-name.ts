import type { Dialect } from '../dialect';

export function isTooLong(name: string, { nameLimit }: Dialect): boolean {
  return nameLimit !== undefined && nameLimit.measure(name) > nameLimit.size;
}

/** Shortens a name that is too long. A hash of the whole name is added, so that two long names stay different. */
export function fitName(name: string, dialect: Dialect): string {
  if (!isTooLong(name, dialect)) return name;
  const suffix = `_${hash(name)}`;
  const characters = [...name].slice(0, dialect.nameLimit!.size);
  while (isTooLong(characters.join('') + suffix, dialect)) characters.pop();
  return characters.join('') + suffix;
}

const FNV_OFFSET = 0xcbf29ce484222325n;
const FNV_PRIME = 0x100000001b3n;

/** 64-bit FNV-1a over UTF-8, folded to 48 bits. It names stored tables and columns, so it must never change. */
function hash(name: string): string {
  let state = FNV_OFFSET;
  for (const byte of new TextEncoder().encode(name)) {
    state = BigInt.asUintN(64, (state ^ BigInt(byte)) * FNV_PRIME);
  }
  return (state ^ (state >> 48n)).toString(16).padStart(16, '0').slice(-12);
}
