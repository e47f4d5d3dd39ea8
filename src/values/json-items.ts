/** A string, or a character that gives JSON its structure. Strings are matched only so that their contents are skipped. */
const STRUCTURE = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},]/g;

/**
 * The text of each item of a JSON array, or `undefined` if the text is not one. Unlike `JSON.parse`, this rounds
 * no number.
 */
export function splitJsonArray(json: string): string[] | undefined {
  if (!isJsonArray(json)) return undefined;
  const items: string[] = [];
  let depth = 0;
  let start = json.indexOf('[') + 1;
  for (const { 0: token, index } of json.matchAll(STRUCTURE)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    if (depth === 0 || (depth === 1 && token === ',')) {
      items.push(json.slice(start, index).trim());
      start = index + 1;
    }
  }
  return items[0] === '' ? [] : items;
}

/** The contents of a JSON string. Any other JSON text is given back as it is. */
export function unquoteJson(json: string): string {
  return json.startsWith('"') ? (JSON.parse(json) as string) : json;
}

function isJsonArray(json: string): boolean {
  try {
    return Array.isArray(JSON.parse(json));
  } catch {
    return false;
  }
}
