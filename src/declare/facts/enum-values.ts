/** The values of a TypeScript enum. An array is taken to be the values already. */
export function enumValues(enumeration: unknown): unknown[] {
  if (Array.isArray(enumeration)) return enumeration;
  if (typeof enumeration !== 'object' || enumeration === null) return [];
  // A numeric enum also maps each number back to its name.
  const members = Object.entries(enumeration).filter(([name]) => Number.isNaN(Number(name)));
  return members.map(([, value]): unknown => value);
}
