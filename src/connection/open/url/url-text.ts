import { ConnectionError } from '../connection-error';

const PLACEHOLDERS = [
  // ${HOST} and $(HOST), percent-encoded or not, and {{ host }}
  /(\$|%24)([{(]|%7B)|\{\{/i,
  // $HOST and shop_$STAGE, but not me$shop, which is how some hosts name databases
  /(?<![a-z\d])\$[a-z_]/i,
  // <host> and [YOUR-PASSWORD]
  /^<.+>$|^\[[A-Z]+[ _-][A-Z _-]+\]$/,
];

const WINDOWS_VARIABLE = /%[a-z_]\w{2,}%/i;

/** Whether a part of a URL, as it is written, has a variable that nothing expanded, or a blank to fill in. */
export function hasPlaceholder(text: string): boolean {
  return (
    PLACEHOLDERS.some((pattern) => pattern.test(text)) ||
    (WINDOWS_VARIABLE.test(text) && strictlyDecoded(text) === undefined)
  );
}

export function placeholderText(part: string): string {
  return `${part} seems to have a variable or a placeholder that was not filled in.`;
}

export function refusePlaceholder(part: string, text: string): void {
  if (hasPlaceholder(text)) throw new ConnectionError(`${placeholderText(part)} Write its value.`);
}

/** A `%` that starts no escape is a character of its own. pg reads a password in the same way. */
export function percentDecoded(text: string): string {
  return strictlyDecoded(text) ?? text.replace(/%[0-7]\d/g, decodeURIComponent);
}

function strictlyDecoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

export function refuseMalformedUrl(): never {
  throw new ConnectionError(
    "The URL is malformed. Write SCHEME://user:password@host:port/database?name=value&name=value, with the password's special characters, such as / ? # & %, percent-encoded.",
  );
}
