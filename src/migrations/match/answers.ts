import { isProperty, type Model, type Property } from '../../model';
import { getOrAdd } from '../../util/collections';
import { didYouMean } from '../../util/nearest-name';
import { shown } from '../../util/text';
import { isPlainObject } from '../../util/type-guards';
import { isDialectSql } from '../check-migration';
import { MigrationError } from '../errors';
import { kindOfAnswer, tagged, type Answer } from '../migration';
import { allNamesIn, isType, nameOf, partsNamed, type ModelPart } from './names';

export interface Rename {
  readonly answer: Answer;
  readonly before: readonly ModelPart[];
  readonly after: readonly ModelPart[];
}

/** For each property, the values to replace, and what replaces each. */
export type ValueMaps = ReadonlyMap<Property, ReadonlyMap<string | number, string | number>>;

/** The answers, with their names looked up in the two models. */
export class Answers {
  readonly renames: Rename[] = [];
  readonly drops = new Map<ModelPart, Answer>();
  readonly fills = new Map<Property, Answer>();
  /** A removed class is named as it is in the old model. All else is in the new one. */
  readonly noRows = new Map<ModelPart, Answer>();

  readonly valueMaps = new Map<Property, Map<string | number, string | number>>();

  constructor(
    readonly list: readonly Answer[],
    readonly before: Model,
    private readonly after: Model,
  ) {
    const given: unknown = list;
    if (!Array.isArray(given)) {
      throw new MigrationError(
        'invalid-answer',
        `The answers must be an array, but ${shown(list)} was given.`,
      );
    }
    for (const answer of list) this.#read(answer);
    for (const { answer, before } of this.renames) {
      const isContradicted = (part: ModelPart): boolean =>
        this.drops.has(part) ||
        this.renames.some((other) => other.answer !== answer && other.before.includes(part));
      if (before.some(isContradicted)) {
        throw invalidAnswer(answer, `contradicts another answer about ${nameOf(before[0]!)}.`);
      }
    }
  }

  /** Whether an answer gives this old part a new name, or drops it. Its own name then means nothing. */
  speaksOf(part: ModelPart): boolean {
    return this.drops.has(part) || this.renames.some(({ before }) => before.includes(part));
  }

  #read(answer: Answer): void {
    checkShape(answer);
    const given = tagged(answer);
    if (given.kind === 'rename') {
      if (this.renames.some((other) => answerText(other.answer) === answerText(answer))) return;
      const before = this.#find(answer, given.rename, 'old');
      this.renames.push({ answer, before, after: this.#find(answer, given.to, 'new') });
    } else if (given.kind === 'drop') {
      for (const part of this.#find(answer, given.drop, 'old')) this.drops.set(part, answer);
    } else if (given.kind === 'noRows') {
      const oldTypes = partsNamed(this.before, given.noRows).filter(isType);
      const parts =
        oldTypes.length > 0 ? partsNamed(this.after, given.noRows) : this.#find(answer, given.noRows, 'new');
      for (const part of [...oldTypes, ...parts]) this.noRows.set(part, answer);
    } else if (given.kind === 'map') {
      for (const part of this.#find(answer, given.map, 'new')) {
        const map = getOrAdd(this.valueMaps, mappedProperty(given, answer, part), () => new Map());
        if (map.has(given.from)) throw invalidAnswer(answer, `is the second map of ${shown(given.from)}.`);
        map.set(given.from, given.to);
      }
    } else {
      for (const part of this.#find(answer, given.fill, 'new')) {
        const property = filledProperty(answer, part);
        if (this.fills.has(property)) throw invalidAnswer(answer, `is the second fill for ${given.fill}.`);
        this.fills.set(property, answer);
      }
    }
  }

  #find(answer: Answer, name: string, side: 'old' | 'new'): ModelPart[] {
    const [model, other] = side === 'old' ? [this.before, this.after] : [this.after, this.before];
    const parts = partsNamed(model, name);
    if (parts.length > 0) return parts;
    const advice =
      partsNamed(other, name).length > 0
        ? " rename and drop take the old model's names; to, fill, map and noRows take the new model's."
        : didYouMean(name, allNamesIn(model));
    throw invalidAnswer(answer, `matches nothing: the ${side} model has no ${name}.${advice}`);
  }
}

/** The property that a fill gives values to. A navigation stands for its foreign key. */
export function filledProperty(answer: Answer, part: ModelPart): Property {
  if (isProperty(part)) return part;
  const foreignKey = part.kind === 'navigation' ? part.relationship.foreignKey : [];
  if (foreignKey.length === 1) return foreignKey[0]!;
  const advice =
    foreignKey.length > 1 ? `Fill each of ${foreignKey.map(nameOf).join(', ')}.` : 'Name a property.';
  throw invalidAnswer(answer, `names something that has no single value. ${advice}`);
}

function mappedProperty(
  { from, to }: Extract<Answer, { map: string }>,
  answer: Answer,
  part: ModelPart,
): Property {
  if (!isProperty(part) || !part.values || part.isArray) {
    throw invalidAnswer(
      answer,
      'must name a property that lists its allowed values, and that is not an array.',
    );
  }
  if (!part.values.includes(to)) {
    throw invalidAnswer(answer, `must map to one of the values ${part.values.map(shown).join(', ')}.`);
  }
  if (typeof from !== typeof to) throw invalidAnswer(answer, `must map from a ${typeof to}.`);
  if (part.values.includes(from)) throw invalidAnswer(answer, `maps ${shown(from)}, which is still allowed.`);
  return part;
}

function checkShape(answer: unknown): void {
  const fields = isPlainObject(answer) ? answer : {};
  const isText = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '';
  const kind = kindOfAnswer(fields);
  const fits = ([name, value]: [string, unknown]): boolean => {
    if (kind === 'map' && name !== 'map') return typeof value === 'string' || Number.isFinite(value);
    return name === 'value' || (name === 'sql' ? isDialectSql(value, isText) : isText(value));
  };
  if (kind && Object.entries(fields).every(fits)) return;
  const forms = '{ rename, to }, { drop }, { fill, value }, { fill, sql }, { noRows } or { map, from, to }';
  throw invalidAnswer(answer, `is not an answer. Write ${forms}, with names such as 'Post.title'.`);
}

/** An answer as it is written in code. */
export function answerText(answer: unknown): string {
  if (!isPlainObject(answer)) return shown(answer);
  const fieldText = ([name, value]: [string, unknown]): string =>
    `${name}: ${typeof value === 'string' && name !== 'value' ? `'${value}'` : shown(value)}`;
  return `{ ${Object.entries(answer).map(fieldText).join(', ')} }`;
}

export function invalidAnswer(answer: unknown, problem: string): MigrationError {
  return new MigrationError('invalid-answer', `The answer ${answerText(answer)} ${problem}`);
}
