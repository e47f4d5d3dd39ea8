import { diagnostic, ModelError, type Annotations } from '../../model';
import { isClass, type EntityClass } from '../../util/entity-class';
import { shown } from '../../util/text';
import { recordAnnotations } from '../facts/annotations';
import { checkOptions, isName, recordSetting } from '../facts/arguments';
import type { IndexFact, TypeFacts } from '../facts/facts';
import { readIndexParts, type IndexPartOptions } from '../facts/index-parts';
import { byDecorator } from '../facts/setting';
import { factsToRecord } from './decorator-facts';
import { markClass } from './marked-classes';
import { memberDecorator, missingBrackets } from './member-decorator';

/** A decorator for a class, under legacy and standard decorators alike. */
export type EntityDecorator = (target: EntityClass, context?: ClassDecoratorContext) => void;

/** The options of {@link Entity}. */
export interface EntityOptions {
  /** The entity type's name. Give one if a minifier renames the class. */
  readonly name?: string;
  /** The table's name. By default it is the entity type's. */
  readonly table?: string;
  /** The database schema that holds the table. */
  readonly schema?: string;
  /** The table's comment in the database. */
  readonly comment?: string;
  /**
   * Marks the class as abstract: only its subclasses have instances. TypeScript's `abstract` keyword is not
   * visible at run time.
   */
  readonly abstract?: boolean;
  /** Your own JSON data, for tools that read the model. */
  readonly annotations?: Annotations;
}

/** The options of {@link Index}. */
export interface IndexOptions {
  readonly unique?: boolean;
  /** The index's name in the database. */
  readonly name?: string;
  /** A SQL condition. Only the rows that meet it are in the index. MySQL has no such indexes. */
  readonly filter?: string;
  /** The kind of index: one such as `gin` on PostgreSQL, or `fulltext` or `spatial` on MySQL. */
  readonly method?: string;
}

/**
 * Marks a class as an entity. `buildModel()` maps every marked class when it is given no `entities`.
 *
 * @example
 * ```ts
 * @Entity({ table: 'blogs' })
 * class Blog {
 *   @Key() id!: number;
 * }
 * ```
 */
export function Entity(options: EntityOptions = {}): EntityDecorator {
  if (isClass(options)) throw missingBrackets('Entity', shown(options));
  return classDecorator('@Entity()', (facts, entityClass, className) => {
    const place = { facts };
    const given = checkOptions(place, '@Entity()', options, [
      'name',
      'table',
      'schema',
      'comment',
      'abstract',
      'annotations',
    ]);
    for (const option of ['name', 'table', 'schema', 'comment'] as const) {
      const value = given[option];
      if (value === undefined) continue;
      recordSetting(place, facts.settings, option, byDecorator(value, `@Entity({ ${option} })`));
    }
    if (given.abstract !== undefined) {
      recordSetting(
        place,
        facts.settings,
        'isAbstract',
        byDecorator(given.abstract, '@Entity({ abstract })'),
      );
    }
    recordAnnotations(place, facts.settings, byDecorator(given.annotations, '@Entity({ annotations })'));
    markClass(entityClass, isName(given.name) ? given.name : className);
  });
}

/**
 * Marks a class as owned. Its instances have no identity of their own, and are stored with the entity that
 * refers to them.
 */
export function Owned(): EntityDecorator;
export function Owned(misplaced?: unknown): EntityDecorator {
  if (isClass(misplaced)) throw missingBrackets('Owned', misplaced.name);
  return classDecorator('@Owned()', (facts) => {
    facts.settings.isOwned = byDecorator(true, '@Owned()');
  });
}

const INDEX_SETTINGS = { unique: 'isUnique', name: 'name', filter: 'filter', method: 'method' } as const;
const INDEX_OPTIONS = Object.keys(INDEX_SETTINGS) as (keyof IndexOptions)[];

/** Adds an index on the named properties or other parts, in the given order. */
export function Index(
  parts: string | IndexPartOptions | readonly (string | IndexPartOptions)[],
  options: IndexOptions = {},
): EntityDecorator {
  return classDecorator('@Index()', (facts) => {
    const place = { facts };
    const given = checkOptions(place, '@Index()', options, INDEX_OPTIONS);
    const read = readIndexParts(place, byDecorator([parts].flat(), '@Index()'));
    if (!read) return;
    const settings: IndexFact['settings'] = {};
    for (const option of INDEX_OPTIONS) {
      const value = given[option];
      if (value === undefined) continue;
      recordSetting(place, settings, INDEX_SETTINGS[option], byDecorator(value, `@Index({ ${option} })`));
    }
    facts.indexes.push({ parts: read, settings });
  });
}

function classDecorator(
  decorator: string,
  record: (facts: TypeFacts, entityClass: EntityClass, className: string) => void,
): EntityDecorator {
  return (target, context): void => {
    if (isClass(target) && (context === undefined || context.kind === 'class')) {
      record(factsToRecord(target), target, context?.name ?? target.name);
      return;
    }
    if (context === undefined) {
      const message = `${decorator} was applied to something that is not a class. Put it above a class.`;
      throw new ModelError([diagnostic('misplaced-decorator', undefined, undefined, message)]);
    }
    const reportOnMember = memberDecorator(
      decorator,
      ({ facts, member }) => {
        const problem = `${decorator} is on a member. Move it above the class.`;
        facts.mistakes.push({ code: 'misplaced-decorator', member, problem });
      },
      undefined,
    );
    reportOnMember(target, context as never);
  };
}
