import { toHex } from '../../../values/bytes';

// `relata/migrations` may not load node:crypto, and the web's crypto has no MD5. This follows RFC 1321.
const SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
const BLOCK_BYTES = 64;

type State = [a: number, b: number, c: number, d: number];

/** The MD5 hash of text's UTF-8 bytes, in hexadecimal. It is for names, and not for security. */
export function md5(text: string): string {
  const message = padded(new TextEncoder().encode(text));
  let state: State = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];
  for (let start = 0; start < message.length; start += BLOCK_BYTES) {
    state = afterBlock(state, new DataView(message.buffer, start));
  }
  const digest = new DataView(new ArrayBuffer(16));
  state.forEach((word, position) => digest.setInt32(4 * position, word, true));
  return toHex(new Uint8Array(digest.buffer));
}

/** Adds a 1 bit, then zeros, then the length in bits, to make whole blocks. */
function padded(bytes: Uint8Array): Uint8Array {
  const message = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  message.set([...bytes, 0x80]);
  new DataView(message.buffer).setUint32(message.length - 8, 8 * bytes.length, true);
  return message;
}

function afterBlock(state: State, block: DataView): State {
  let [a, b, c, d] = state;
  for (let step = 0; step < 64; step++) {
    const round = step >> 4;
    const mixed = [(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)][round]!;
    const word = [step, 5 * step + 1, 3 * step + 5, 7 * step][round]! % 16;
    const sum =
      (a + mixed + Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32) + block.getInt32(4 * word, true)) | 0;
    const shift = SHIFTS[4 * round + (step % 4)]!;
    [a, b, c, d] = [d, (b + ((sum << shift) | (sum >>> (32 - shift)))) | 0, b, c];
  }
  return [a, b, c, d].map((word, position) => (word + state[position]!) | 0) as State;
}
