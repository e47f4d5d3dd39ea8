// Writes users' names and values into generated TypeScript, so that they always stay text.

export function stringText(value: string): string {
  const escaped = JSON.stringify(value)
    .slice(1, -1)
    .replace(/\\.|['\u2028\u2029]/g, escapeForSingleQuotes);
  return `'${escaped}'`;
}

function escapeForSingleQuotes(text: string): string {
  if (text === '\\"') return '"';
  if (text === "'") return "\\'";
  return text.length === 1 ? `\\u${text.charCodeAt(0).toString(16)}` : text;
}

export function literalText(value: string | number): string {
  return typeof value === 'string' ? stringText(value) : String(value);
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}

/** A name as a key in an object literal or an interface. */
export function keyText(name: string): string {
  // In an object literal, any other spelling of this key sets the prototype.
  if (name === '__proto__') return "['__proto__']";
  return isIdentifier(name) || /^(0|[1-9]\d{0,14})$/.test(name) ? name : stringText(name);
}
