import { isKindOf, memberText, type AnyNavigation, type EntityType } from '../../../model';
import { isDefined } from '../../../util/type-guards';
import { invalidQuery } from '../../errors';
import { hierarchyMembersOf, staysInRow } from '../members';
import { checkCount, checkOptionNames } from '../query-arguments';
import { allowedBeneath, parseAllow, type AllowedPaths } from './allowed-paths';
import { Budget, deeper } from './limits';
import { parseAfter } from './parse-after';
import {
  includeItemsOf,
  navigationUses,
  requestFor,
  requestsByName,
  type IncludeItem,
  type IncludeRequest,
} from './parse-includes';
import { parseOrder } from './parse-order';
import { parseCounts, parseSelect } from './parse-select';
import { parseWhere } from './parse-where';
import { startStatement, type Parsing, type Place, type QueryingSession } from './parsing';
import type { Include, NavigationUse, Query, Selection } from './query';

/** A query's options, as the caller gave them. The caller of `parseQuery` has checked their names. */
export type GivenOptions = {
  readonly [
    Name in 'where' | 'orderBy' | 'limit' | 'offset' | 'after' | 'include' | 'select' | 'count' | 'allow'
  ]?: unknown;
};

/** What a query makes: tracked entities, plain objects, or the entities that `merge` will edit. */
export type Purpose = 'track' | 'read' | 'merge';

export const SELECTION_OPTIONS = ['where', 'orderBy', 'limit', 'offset'];

/** The options that an included navigation takes. `merge` must see whole collections, to tell which items are left out. */
const INCLUDE_OPTIONS: Readonly<Record<Purpose, { reference: string[]; collection: string[] }>> = {
  track: { reference: ['include'], collection: [...SELECTION_OPTIONS, 'include'] },
  read: {
    reference: ['include', 'select', 'count'],
    collection: [...SELECTION_OPTIONS, 'include', 'select', 'count'],
  },
  merge: { reference: ['include'], collection: ['include'] },
};

export function parseQuery(
  session: QueryingSession,
  purpose: Purpose,
  type: EntityType,
  options: GivenOptions,
): Query {
  const parser = new QueryParser(session, purpose);
  const place = { type, allowed: parseAllow(type, options.allow), depth: 0 };
  const query = parser.query(parser.newStatement(), place, options, []);
  if (options.after === undefined) return query;
  const after = parseAfter(session, query.selection, options.after, place.allowed);
  return { selection: { ...query.selection, after }, output: query.output };
}

/**
 * The steps that `load` takes from entities of one class. A navigation of another class of its hierarchy is passed
 * over, because a list of entities may have several classes.
 */
export function parseLoad(session: QueryingSession, type: EntityType, include: unknown): Include[] {
  const parser = new QueryParser(session, 'track');
  const parsing = parser.newStatement();
  const place = { type, allowed: undefined, depth: 0 };
  return [...requestsByName(includeItemsOf(parsing.budget, include))].flatMap(([name, request]) =>
    stepsOf(isKnown(type, name) ? type.rootType : type, name, request)
      .filter(({ navigation }) => isKindOf(type, navigation.declaringType))
      .map((step) => parser.include(parsing, place, undefined, step)),
  );
}

function isKnown({ rootType }: EntityType, name: string): boolean {
  return hierarchyMembersOf(rootType).byName.has(name);
}

/** One navigation that a request names, with what the request asks of it. */
interface IncludeStep extends NavigationUse {
  readonly options: GivenOptions | undefined;
  readonly beneath: readonly IncludeItem[];
}

/** The steps for subclasses come last, so that in the result of `read` their members replace those for every class. */
function stepsOf(
  type: EntityType,
  name: string,
  { subject, options, beneath }: IncludeRequest,
): IncludeStep[] {
  const subclasses = [...options.keys()].filter(isDefined);
  return (options.has(undefined) ? [undefined, ...subclasses] : subclasses).flatMap((subclass) =>
    navigationUses(type, { name, subject, subclass }).map((use) => ({
      ...use,
      options: options.get(subclass) ?? options.get(undefined),
      beneath,
    })),
  );
}

/** Parses the options of one query, at every level of its include tree. */
class QueryParser {
  readonly #budget = new Budget();

  constructor(
    private readonly session: QueryingSession,
    private readonly purpose: Purpose,
  ) {}

  newStatement(): Parsing {
    return startStatement(this.session, this.#budget);
  }

  /** `beneath` is what the paths of the level above include here. */
  query(parsing: Parsing, place: Place, options: GivenOptions, beneath: readonly IncludeItem[]): Query {
    const selection = this.#selection(parsing, place, options);
    const requests = requestsByName(beneath.concat(includeItemsOf(this.#budget, options.include)));
    if (this.purpose !== 'read') {
      return {
        selection,
        output: { properties: [], counts: [], includes: this.#includes(parsing, place, requests) },
      };
    }
    const { properties, owned } = parseSelect(this.#budget, place, options.select);
    for (const { name } of owned) requestFor(requests, name, 'select');
    const counts = parseCounts(parsing, place, options.count);
    return { selection, output: { properties, counts, includes: this.#includes(parsing, place, requests) } };
  }

  include(
    parent: Parsing,
    { depth }: Place,
    allowed: AllowedPaths | undefined,
    { navigation, onlyFor, options, beneath }: IncludeStep,
  ): Include {
    this.#budget.spend('includes');
    if (options) this.#checkIncludeOptions(navigation, options);
    const parsing = staysInRow(navigation) ? parent : this.newStatement();
    const place = { type: navigation.target, allowed, depth: deeper('include', depth) };
    const { selection, output } = this.query(parsing, place, options ?? {}, beneath);
    return { navigation, onlyFor, selection, output };
  }

  #selection(parsing: Parsing, place: Place, { where, orderBy, limit, offset }: GivenOptions): Selection {
    return {
      type: place.type,
      where: parseWhere(parsing, place, where),
      order: parseOrder(this.#budget, place, orderBy),
      limit: checkCount('limit', limit),
      offset: checkCount('offset', offset),
      args: parsing.args,
    };
  }

  #includes(parsing: Parsing, place: Place, requests: ReadonlyMap<string, IncludeRequest>): Include[] {
    const includes: Include[] = [];
    for (const [name, request] of requests) {
      const allowed = allowedBeneath(place.allowed, request.subject, place.type, name);
      for (const step of stepsOf(place.type, name, request)) {
        includes.push(this.include(parsing, place, allowed, step));
      }
    }
    return includes;
  }

  #checkIncludeOptions(navigation: AnyNavigation, options: GivenOptions): void {
    const subject = `include on ${memberText(navigation)}`;
    const { reference, collection } = INCLUDE_OPTIONS[this.purpose];
    const names = navigation.isCollection ? collection : reference;
    for (const name of Object.keys(options)) {
      const reason = names.includes(name) ? undefined : this.#whyNotTaken(name);
      if (reason) throw invalidQuery(`${subject} cannot take ${name}, because ${reason}.`);
    }
    checkOptionNames(subject, options, names);
  }

  #whyNotTaken(option: string): string | undefined {
    if (option === 'select' || option === 'count') return 'that is an option of read() and stream()';
    if (!SELECTION_OPTIONS.includes(option)) return undefined;
    return this.purpose === 'merge'
      ? 'merge() must see the whole collection'
      : "it is a reference, and not a collection. To filter by it, use the query's own where";
  }
}
