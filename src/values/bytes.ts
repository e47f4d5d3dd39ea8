export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function fromHex(text: string): Uint8Array {
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

/** The text whose UTF-8 bytes have these hexadecimal digits. */
export function textOfHex(digits: string): string {
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(fromHex(digits));
}
