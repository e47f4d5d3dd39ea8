import type { Model, Property } from '../../model/model';
import { didYouMean } from '../../util/nearest-name';
import { shown } from '../../util/text';
import { isPlainObject } from '../../util/type-guards';
import { isDialectSql } from '../check-migration';
import { MigrationError } from '../errors';
import type { Answer } from '../migration';
import { allNamesIn, isNavigation, isProperty, isType, nameOf, thingsNamed, type Thing } from './names';

export type FillAnswer = Extract<Answer, { fill: string }>;

export interface Rename {
  readonly answer: Answer;
  readonly before: readonly Thing[];
  readonly after: readonly Thing[];
}

/** The answers, with their names looked up in the two models. */
export class Answers {
  readonly renames: Rename[] = [];
  readonly drops = new Map<Thing, Answer>();
  readonly fills = new Map<Property, FillAnswer>();
  /** A removed class is named as it is in the old model. All else is in the new one. */
  readonly noRows = new Map<Thing, Answer>();

  constructor(
    readonly list: readonly Answer[],
    private readonly before: Model,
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
      const isContradicted = (thing: Thing): boolean =>
        this.drops.has(thing) ||
        this.renames.some((other) => other.answer !== answer && other.before.includes(thing));
      if (before.some(isContradicted)) {
        throw invalidAnswer(answer, `contradicts another answer about ${nameOf(before[0]!)}.`);
      }
    }
  }

  /** Whether an answer gives this old thing a new name, or drops it. Its own name then means nothing. */
  speaksOf(thing: Thing): boolean {
    return this.drops.has(thing) || this.renames.some(({ before }) => before.includes(thing));
  }

  #read(answer: Answer): void {
    checkShape(answer);
    if ('rename' in answer) {
      if (this.renames.some((other) => answerText(other.answer) === answerText(answer))) return;
      const before = this.#find(answer, answer.rename, 'old');
      this.renames.push({ answer, before, after: this.#find(answer, answer.to, 'new') });
    } else if ('drop' in answer) {
      for (const thing of this.#find(answer, answer.drop, 'old')) this.drops.set(thing, answer);
    } else if ('noRows' in answer) {
      const oldTypes = thingsNamed(this.before, answer.noRows).filter(isType);
      const things =
        oldTypes.length > 0
          ? thingsNamed(this.after, answer.noRows)
          : this.#find(answer, answer.noRows, 'new');
      for (const thing of [...oldTypes, ...things]) this.noRows.set(thing, answer);
    } else {
      for (const thing of this.#find(answer, answer.fill, 'new')) {
        const property = filledProperty(answer, thing);
        if (this.fills.has(property)) throw invalidAnswer(answer, `is the second fill for ${answer.fill}.`);
        this.fills.set(property, answer);
      }
    }
  }

  #find(answer: Answer, name: string, side: 'old' | 'new'): Thing[] {
    const [model, other] = side === 'old' ? [this.before, this.after] : [this.after, this.before];
    const things = thingsNamed(model, name);
    if (things.length > 0) return things;
    const advice =
      thingsNamed(other, name).length > 0
        ? " rename and drop take the old model's names; to, fill and noRows take the new model's."
        : didYouMean(name, allNamesIn(model));
    throw invalidAnswer(answer, `matches nothing: the ${side} model has no ${name}.${advice}`);
  }
}

/** The property that a fill gives values to. A navigation stands for its foreign key. */
export function filledProperty(answer: FillAnswer, thing: Thing): Property {
  if (isProperty(thing)) return thing;
  const foreignKey = isNavigation(thing) && !('joinEntityType' in thing) ? thing.relationship.foreignKey : [];
  if (foreignKey.length === 1) return foreignKey[0]!;
  const advice =
    foreignKey.length > 1 ? `Fill each of ${foreignKey.map(nameOf).join(', ')}.` : 'Name a property.';
  throw invalidAnswer(answer, `names something that has no single value. ${advice}`);
}

function checkShape(answer: unknown): void {
  const fields = isPlainObject(answer) ? answer : {};
  const shape = Object.keys(fields).sort().join(' ');
  const isText = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '';
  const isKnown = ['rename to', 'drop', 'fill value', 'fill sql', 'noRows'].includes(shape);
  const fits = ([name, value]: [string, unknown]): boolean =>
    name === 'value' || (name === 'sql' ? isDialectSql(value, isText) : isText(value));
  if (isKnown && Object.entries(fields).every(fits)) return;
  const forms = '{ rename, to }, { drop }, { fill, value }, { fill, sql } or { noRows }';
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
