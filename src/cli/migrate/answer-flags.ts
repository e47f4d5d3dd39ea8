import { filledProperty, partsNamed, tagged, type Answer } from '../../migrations';
import type { Model, Property } from '../../model';
import { fromHex } from '../../values/bytes';
import { convertedToDbValue, expectedOf, fromDbValue } from '../../values/db-value';
import { UsageError } from '../outcome';
import type { AnswerFlags } from './migrate-options';

export function answersFromFlags(
  { rename = [], drop = [], fill = [], fillSql = [], map = [], rows }: AnswerFlags,
  model: Model,
): Answer[] {
  return [
    ...rename
      .map((flag) => split(flag, '--rename Post.title=Post.heading'))
      .map(([old, to]) => ({ rename: old, to })),
    ...drop.map((name) => ({ drop: name })),
    ...fill.map((flag) => fillAnswer(...split(flag, '--fill Post.slug=untitled'), model)),
    ...fillSql
      .map((flag) => split(flag, "--fill-sql 'Post.slug=lower(title)'"))
      .map(([name, sql]) => ({ fill: name, sql })),
    ...map.map((flag) => mapAnswer(flag, model)),
    ...(rows === true ? [] : (rows ?? [])).map((name) => ({ noRows: name })),
  ];
}

function split(flag: string, example: string): [string, string] {
  const position = flag.indexOf('=');
  if (position <= 0) throw new UsageError(`${flag} needs a name and an =, as in ${example}.`);
  return [flag.slice(0, position), flag.slice(position + 1)];
}

/** A value may have an = in it. The new value is one that the property allows, which shows where it starts. */
function mapAnswer(flag: string, model: Model): Answer {
  const [, name, pair] = /^([^:]+):(.*=.*)$/s.exec(flag) ?? [];
  if (name === undefined || pair === undefined) {
    throw new UsageError(`${flag} needs a name, a : and an =, as in --map Order.status:cancelled=voided.`);
  }
  const [part] = partsNamed(model, name);
  const values = part?.kind === 'property' ? (part.values ?? []) : [];
  const to = values.find((value) => pair.endsWith(`=${value}`)) ?? pair.slice(pair.lastIndexOf('=') + 1);
  const from = pair.slice(0, -`=${to}`.length);
  return { map: name, from: typeof to === 'number' && /^-?\d+$/.test(from) ? Number(from) : from, to };
}

/** A fill whose value is read by its property's type. With a conversion, the text is the stored value. */
export function fillAnswer(name: string, text: string, model: Model): Answer {
  const answer = { fill: name, value: text };
  const [thing] = partsNamed(model, name);
  // The planner says best what is wrong with a name.
  if (!thing) return answer;
  const property = filledProperty(answer, thing);
  const parsed = property.isArray ? parseArray(property, text) : parse(property, text);
  const value = parsed === undefined ? undefined : convertedToDbValue(property, parsed);
  if (value !== undefined) return { fill: name, value: fromDbValue(property, value) };
  throw new UsageError(
    `${name} cannot be filled with '${text}'. Write ${(!property.isArray && SPELLINGS[property.type]) || expectedOf(property)}.`,
  );
}

const SPELLINGS: Partial<Record<Property['type'], string>> = {
  bigint: 'a whole number of at most 64 bits',
  datetime: 'an instant with its time zone, such as 2030-01-31T12:00:00Z',
  binary: 'hexadecimal digits, two for each byte',
  json: 'JSON, such as {"theme":"dark"}',
};

const INSTANT = /^(\d{4}-\d{2}-\d{2})(T\d{2}:\d{2}(:\d{2}(\.\d{1,3})?)?(Z|[+-]\d{2}:\d{2}))?$/;

function parse({ type }: Property, text: string): unknown {
  switch (type) {
    case 'int':
    case 'float':
      return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
    case 'bigint':
      return /^-?\d+$/.test(text) ? BigInt(text) : undefined;
    case 'boolean':
      return ['true', '1'].includes(text) || (['false', '0'].includes(text) ? false : undefined);
    case 'datetime': {
      // `Date` would turn 30 February into a day in March.
      const day = INSTANT.exec(text)?.[1];
      return day && new Date(day).toJSON()?.startsWith(day) ? new Date(text) : undefined;
    }
    case 'binary':
      return /^([\da-f]{2})*$/i.test(text) ? fromHex(text) : undefined;
    case 'json':
      return parseJson(text);
    default:
      return text;
  }
}

function parseArray(property: Property, text: string): unknown {
  const items = parseJson(text);
  if (!Array.isArray(items) || property.type === 'json') return items;
  return items.map((item: string | number | boolean | null) =>
    item === null ? null : parse(property, String(item)),
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** An answer as the option that gives it. */
export function flagOf(answer: Answer): string {
  const word = (text: string): string =>
    /^[\w.=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  const given = tagged(answer);
  if (given.kind === 'rename') return `--rename ${word(`${given.rename}=${given.to}`)}`;
  if (given.kind === 'map') return `--map ${word(`${given.map}:${given.from}=${given.to}`)}`;
  if (given.kind === 'drop') return `--drop ${word(given.drop)}`;
  return given.kind === 'noRows'
    ? `--no-rows ${word(given.noRows)}`
    : `--fill ${word(`${given.fill}=VALUE`)}`;
}
