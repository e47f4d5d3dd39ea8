// Runs a function such as (sql, row) => sql`…`, and separates the SQL that it wrote from its values.
import { findMember, isProperty, memberText, type EntityType, type Property } from '../../../model';
import { didYouMean } from '../../../util/nearest-name';
import { namesOf, shown } from '../../../util/text';
import { isBytes, isDate, isDefined, isObject, isPlainObject } from '../../../util/type-guards';
import { INVALID, toDbValue, type ValueType } from '../../../values/db-value';
import type { ScalarType } from '../../../values/scalar-type';
import type { UserParameter, UserSql } from '../../conditions/condition';
import { invalidQuery } from '../../errors';
import { staysInRow } from '../members';
import { addArgument, type Parsing } from './parsing';

class Fragment {
  constructor(
    readonly texts: readonly string[],
    readonly values: readonly unknown[],
  ) {}
}

function template(texts: TemplateStringsArray, ...values: unknown[]): Fragment {
  // A text is undefined if it has an escape that JavaScript does not know.
  const isTemplate = Array.isArray(texts) && Array.isArray(texts.raw) && texts.every(isDefined);
  if (isTemplate) return new Fragment(texts, values);
  throw invalidQuery(
    'sql must be used as a template, as in sql`${row.price} > ${least}`, with each backslash doubled.',
  );
}

function join(values: unknown): Fragment {
  if (Array.isArray(values) && values.length > 0) {
    return new Fragment(['', ...values.slice(1).map(() => ', '), ''], values);
  }
  throw invalidQuery('sql.join() needs an array with at least one value, because SQL has no empty list.');
}

const SQL = Object.freeze(Object.assign(template, { join }));

/** `subject` is how a message refers to the option, such as `$sql on Post`. `allow` does not apply: no request can give a function. */
export function parseSql(parsing: Parsing, type: EntityType, subject: string, write: unknown): UserSql {
  const expected = 'a function such as (sql, row) => sql`…`';
  if (typeof write !== 'function') throw invalidQuery(`${subject} must be ${expected}, not ${shown(write)}.`);
  const columns = new Map<unknown, Property>();
  const fragment = (write as (...given: unknown[]) => unknown)(SQL, rowOf(type, subject, columns));
  if (!(fragment instanceof Fragment)) {
    throw invalidQuery(`${subject} must be ${expected}, but it returned ${shown(fragment)}.`);
  }
  parsing.budget.spend('conditions');
  const texts = [''];
  const parts: (Property | UserParameter)[] = [];

  function addFragment({ texts: own, values }: Fragment): void {
    parsing.budget.spend('values', values.length);
    own.forEach((text, at) => {
      texts[texts.length - 1] += text;
      if (at < values.length) addValue(values[at]);
    });
  }

  function addValue(value: unknown): void {
    if (value instanceof Fragment) return addFragment(value);
    if (Array.isArray(value) && /\bin\s*\(?\s*$/i.test(texts.at(-1)!)) {
      throw invalidQuery(
        `${subject} has an array after IN, but an array is one parameter. Write IN (\${sql.join(values)}).`,
      );
    }
    parts.push(columns.get(value) ?? parameterOf(parsing, subject, value));
    texts.push('');
  }

  addFragment(fragment);
  return { subject, texts, parts };
}

/** The objects that stand for rows and columns. None of them is a value. */
const standIns = new WeakSet<object>();

function standIn(get: (name: string) => unknown): object {
  const proxy = new Proxy({}, { get: (_, name) => (typeof name === 'string' ? get(name) : undefined) });
  standIns.add(proxy);
  return proxy;
}

/** The function's `row`. Each column that it gives out is put into `columns`. */
function rowOf(type: EntityType, subject: string, columns: Map<unknown, Property>): object {
  return standIn((name) => {
    const member = findMember(type, name);
    if (!member) {
      const advice = didYouMean(name, namesOf(type.properties));
      throw invalidQuery(
        `${subject} names ${shown(name)}, which is not a property of ${type.name}.${advice}`,
      );
    }
    if (isProperty(member)) {
      const column = standIn(() => {
        throw invalidQuery(
          `${subject} must use the column ${memberText(member)} as it is, in the template's own \${…}.`,
        );
      });
      columns.set(column, member);
      return column;
    }
    if (staysInRow(member)) return rowOf(member.target, subject, columns);
    throw invalidQuery(
      `${subject} names ${memberText(member)}, which leads to other rows. Use a foreign key, or put $sql inside a filter on that navigation.`,
    );
  });
}

function parameterOf(parsing: Parsing, subject: string, value: unknown): UserParameter {
  if (isObject(value) && standIns.has(value)) {
    throw invalidQuery(
      `${subject} has a whole row, or a column of another row, in a \${…}. Name one of this row's properties.`,
    );
  }
  const type = valueTypeOf(value);
  const stored = value === undefined ? INVALID : toDbValue(type, value);
  if (stored !== INVALID) return { kind: 'parameter', type, position: addArgument(parsing, stored) };
  throw invalidQuery(
    `${subject} has ${shown(value)} as a parameter. Pass text, a number, a boolean, a Date, bytes, null, JSON, or an array of one of those.`,
  );
}

function valueTypeOf(value: unknown): ValueType {
  if (!Array.isArray(value)) return { type: scalarTypeOfValue(value) };
  const types = new Set(value.filter((item) => item !== null).map(scalarTypeOfValue));
  const widest = (['float', 'bigint'] as const).find((type) => types.has(type));
  return { type: widest ?? [...types][0] ?? 'string', isArray: true };
}

function scalarTypeOfValue(value: unknown): ScalarType {
  if (typeof value === 'number') {
    return value === (value | 0) ? 'int' : Number.isSafeInteger(value) ? 'bigint' : 'float';
  }
  if (typeof value === 'bigint') return 'bigint';
  if (typeof value === 'boolean') return 'boolean';
  if (isDate(value)) return 'datetime';
  if (isBytes(value)) return 'binary';
  return isPlainObject(value) || Array.isArray(value) ? 'json' : 'string';
}
