import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

const KEY_BYTES = 64;

const deriveKey = promisify<string, string, number, Buffer>(scrypt);

export async function hashPassword(password: string) {
  const salt = randomBytes(16).toString('hex');
  const key = await deriveKey(password, salt, KEY_BYTES);
  return `${salt}:${key.toString('hex')}`;
}

export async function matchesHash(password: string, hash: string) {
  const [salt, key] = hash.split(':') as [string, string];
  return timingSafeEqual(await deriveKey(password, salt, KEY_BYTES), Buffer.from(key, 'hex'));
}
