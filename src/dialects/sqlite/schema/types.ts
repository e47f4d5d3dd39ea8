import {
  integerRange,
  typeArgumentsOf,
  type Lexicon,
  type SqlType,
  type TypeKind,
} from '../../../relational';

/** SQLite accepts any name as a type. The first pattern that matches says what the author meant by it. */
const KINDS: readonly (readonly [TypeKind, RegExp])[] = [
  ['uuid', /^(uuid|guid|uniqueidentifier)$/],
  ['boolean', /^(bool|boolean|bit)$/],
  ['datetime', /^((small)?datetime|timestamp)/],
  ['date', /^date$/],
  ['time', /^time( without time zone)?$/],
  ['json', /^jsonb?$/],
  ['other', /^(interval|point)/],
  ['integer', /int|serial|^year$/],
  ['text', /char|clob|text|string/],
  ['binary', /blob|binary|bytea|^image$/],
  ['float', /real|floa|doub/],
  ['decimal', /^(dec|numeric|number|(small)?money)/],
];

/** What SQLite converts a value to, if it can, before storing it. */
export type Affinity = 'integer' | 'text' | 'none' | 'real' | 'numeric';

export function parseType(storeType: string): SqlType {
  const canonical = storeType
    .toLowerCase()
    .replace(/(^|\s)collate\s.*/s, '')
    .replace(/\s*([(),])\s*/g, '$1')
    .replace(/\s+/g, ' ')
    .trim();
  const name = canonical.replace(/\(.*/, '');
  const kind = KINDS.find(([, pattern]) => pattern.test(name))?.[0] ?? 'other';
  const [size, scale] = typeArgumentsOf(canonical);
  if (kind === 'integer') {
    return { canonical, kind, range: integerRange(/big|int8|int64/.test(name) ? 64 : 32) };
  }
  if (kind === 'decimal') return { canonical, kind, precision: size, scale };
  return { canonical, kind, length: kind === 'text' || kind === 'binary' ? size : undefined };
}

/** These are the rules of SQLite's manual. */
export function affinityOf({ canonical }: SqlType): Affinity {
  if (canonical.includes('int')) return 'integer';
  if (/char|clob|text/.test(canonical)) return 'text';
  if (/blob|^$|^any$/.test(canonical)) return 'none';
  return /real|floa|doub/.test(canonical) ? 'real' : 'numeric';
}

export const LEXICON: Lexicon = { hasBracketNames: true };
