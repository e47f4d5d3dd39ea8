import { keyText, stringText } from '../../util/code-text';
import { isObject } from '../../util/type-guards';
import { Callback, ClassName, LazyClass, Snippet, type Call, type Chain } from './syntax';

const WIDTH = 100;
const STEP = '  ';

// Each function takes the indentation of the line on which its text starts, and how much of that line is used.
// With -Infinity used, everything fits on the line. With Infinity, nothing does.

function fits(text: string, used: number): boolean {
  return used + text.length <= WIDTH && !text.includes('\n');
}

export function callText({ name, args }: Call, indent: string, used = indent.length): string {
  const texts = args.map((argument) => valueText(argument, indent, -Infinity));
  const flat = `${name}(${texts.join(', ')})`;
  if (fits(flat, used + 1) || args.length === 0) return flat;
  const last = args.at(-1);
  if (isObject(last) && !(last instanceof ClassName || last instanceof LazyClass)) {
    return `${name}(${[...texts.slice(0, -1), valueText(last, indent, Infinity)].join(', ')})`;
  }
  return args.length === 1 ? flat : `${name}(${linesOf(texts, indent)})`;
}

export function chainText(subject: string, chain: Chain, indent: string, used = indent.length): string {
  const flat = [subject, ...chain.map((each) => callText(each, indent, -Infinity))].join('.');
  if (fits(flat, used + 1)) return flat;
  const inner = indent + STEP;
  return [subject, ...chain.map((each) => `${inner}.${callText(each, inner, inner.length + 1)}`)].join('\n');
}

export function valueText(value: unknown, indent: string, used: number): string {
  if (typeof value === 'string') return quotedText(value);
  if (!isObject(value)) return String(value);
  if (value instanceof ClassName) return value.type.name;
  if (value instanceof LazyClass) {
    return value.isCollection ? `() => [${value.type.name}]` : `() => ${value.type.name}`;
  }
  if (value instanceof Snippet) return value.code;
  if (value instanceof Callback) return callbackText(value, indent, used);
  const inner = indent + STEP;
  const itemsOf = (itemsUsed: number): string[] =>
    Array.isArray(value)
      ? value.map((item) => valueText(item, inner, itemsUsed))
      : Object.entries(value).map(([name, item]) =>
          entryText(name, valueText(item, inner, itemsUsed + name.length + 2)),
        );
  const [open, close, space] = Array.isArray(value) ? ['[', ']', ''] : ['{', '}', ' '];
  const items = itemsOf(-Infinity);
  if (items.length === 0) return open + close;
  const flat = `${open}${space}${items.join(', ')}${space}${close}`;
  return fits(flat, used + 1) ? flat : `${open}${linesOf(itemsOf(inner.length), indent)}${close}`;
}

function entryText(name: string, text: string): string {
  return text === name ? name : `${keyText(name)}: ${text}`;
}

/** SQL is full of single quotes, and reads better between double ones. */
function quotedText(text: string): string {
  const single = stringText(text);
  return text.includes("'") && !/["\\]/.test(text)
    ? `"${single.slice(1, -1).replaceAll("\\'", "'")}"`
    : single;
}

function linesOf(items: readonly string[], indent: string): string {
  return `\n${items.map((item) => `${indent}${STEP}${item},\n`).join('')}${indent}`;
}

function callbackText({ parameter, chains }: Callback, indent: string, used: number): string {
  const inner = indent + STEP;
  const head = `(${parameter}) =>`;
  if (chains.length > 1) {
    return `${head} {\n${chains.map((chain) => `${inner}${chainText(parameter, chain, inner)};\n`).join('')}${indent}}`;
  }
  const flat = `${head} ${chainText(parameter, chains[0]!, indent, -Infinity)}`;
  return fits(flat, used + 1) ? flat : `${head}\n${inner}${chainText(parameter, chains[0]!, inner)}`;
}

export function importText(names: readonly string[], from: string): string {
  const flat = `import { ${names.join(', ')} } from ${stringText(from)};`;
  return names.length === 1 || fits(flat, 0)
    ? flat
    : `import {${linesOf(names, '')}} from ${stringText(from)};`;
}

/** A comment from the database as a doc comment. It cannot end the comment, or give the compiler a directive. */
export function commentLines(comment: string | undefined, indent: string): string[] {
  const lines = (comment ?? '')
    .split(/[\r\n\u2028\u2029]+/)
    .map((line) =>
      line
        .replace(/\p{Cc}|\p{Cf}/gu, ' ')
        .replaceAll('*/', '*\\/')
        .replace(/(?<!\w)@/g, '\\@')
        .trim(),
    )
    .filter(Boolean);
  if (lines.length === 0) return [];
  if (lines.length === 1) return [`${indent}/** ${lines[0]} */`];
  return [`${indent}/**`, ...lines.map((line) => `${indent} * ${line}`), `${indent} */`];
}
