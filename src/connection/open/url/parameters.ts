import { didYouMean } from '../../../util/nearest-name';
import { listed } from '../../../util/text';
import { ConnectionError } from '../connection-error';
import { percentDecoded, refuseMalformedUrl, refusePlaceholder } from './url-text';

const BOOLEANS = { true: true, false: false, 1: true, 0: false, yes: true, no: false, on: true, off: false };

/** The longest time that Node's timers take, in milliseconds. */
const LONGEST_TIME = 2 ** 31 - 1;

/** Tools spell one word in several ways: `ssl-mode`, `ssl_mode` and `sslMode`, or `VERIFY_CA` and `verify-ca`. */
function plainWord(word: string): string {
  return word.toLowerCase().replace(/[-_]/g, '');
}

/** One `name=value` of a URL's query. */
export class UrlParameter {
  readonly name: string;
  readonly value: string;
  readonly hasValue: boolean;

  constructor(private readonly written: string) {
    const [name, ...value] = written.replaceAll('+', ' ').split('=');
    this.name = percentDecoded(name!);
    this.value = percentDecoded(value.join('='));
    this.hasValue = value.length > 0;
  }

  get isSecret(): boolean {
    return /pass|pwd/i.test(this.name);
  }

  /** The value as the name of a place, such as a host or a schema. */
  place(): string {
    refusePlaceholder(`The URL's parameter ${this.name}`, this.written.replace(/^[^=]*=/, ''));
    return this.value;
  }

  integer(least = 0): number {
    if (!/^\d+$/.test(this.value) || Number(this.value) < least) {
      this.refuse(`must be a whole number, ${least} or more`);
    }
    return Number(this.value);
  }

  /** Reads seconds, and gives milliseconds. */
  seconds(): number {
    return Math.min(this.integer() * 1000, LONGEST_TIME);
  }

  boolean(): boolean {
    return this.meaningIn(BOOLEANS) ?? this.refuse('must be true or false');
  }

  /** The value as JSON, or else as text. mysql2 reads its parameters in this way. */
  json(): unknown {
    try {
      return JSON.parse(this.value);
    } catch {
      return this.value;
    }
  }

  choice<Meaning>(meanings: Readonly<Record<string, Meaning>>): Meaning {
    return this.meaningIn(meanings) ?? this.refuse(`must be ${listed(Object.keys(meanings), 'or')}`);
  }

  meaningIn<Meaning>(meanings: Readonly<Record<string, Meaning>>): Meaning | undefined {
    return Object.entries(meanings).find(([word]) => plainWord(word) === plainWord(this.value))?.[1];
  }

  /** Refuses any value but these, which ask for what relata does anyway. */
  expect(...words: string[]): void {
    this.choice(Object.fromEntries(words.map((word) => [word, true])));
  }

  expectBoolean(value: boolean): void {
    if (this.boolean() !== value) this.refuse(`cannot be ${!value} with relata. Remove it`);
  }

  refuse(problem: string): never {
    throw new ConnectionError(`The URL's parameter ${this.name} ${problem}.`);
  }
}

/** A URL's query. A reader takes each parameter that it knows, and then refuses the rest, so that none is lost. */
export class UrlParameters {
  readonly #all: readonly UrlParameter[];
  readonly #unread: Set<UrlParameter>;
  readonly #knownNames: string[] = [];

  constructor(query: string) {
    this.#all = query
      .split('&')
      .filter(Boolean)
      .map((written) => new UrlParameter(written));
    this.#unread = new Set(this.#all);
  }

  /** Takes the parameter that has one of these names, in any spelling. */
  take(...names: string[]): UrlParameter | undefined {
    this.#knownNames.push(...names);
    const words = names.map(plainWord);
    return this.#takeWhere(({ name }) => words.includes(plainWord(name)));
  }

  /** For a name that means something else in another spelling. */
  takeExactly(name: string): UrlParameter | undefined {
    this.#knownNames.push(name);
    return this.#takeWhere((parameter) => parameter.name === name);
  }

  /** Accepts parameters that tune another program's driver, and have no effect on relata. */
  skip(...names: string[]): void {
    for (const name of names) this.take(name);
  }

  refuseTheRest(database: string): void {
    const [unknown] = this.#unread;
    if (!unknown) return;
    if ([...this.#unread].some((parameter) => this.#mayBePartOfPassword(parameter))) refuseMalformedUrl();
    throw new ConnectionError(
      `relata does not support the URL's parameter ${unknown.name} on ${database}.${didYouMean(unknown.name, this.#knownNames) || ' Remove it.'}`,
    );
  }

  #takeWhere(matches: (parameter: UrlParameter) => boolean): UrlParameter | undefined {
    const found = [...this.#unread].filter(matches);
    const [first] = found;
    for (const parameter of found) {
      const { name, value } = parameter;
      this.#unread.delete(parameter);
      if (value !== first!.value) parameter.refuse(`disagrees with the ${first!.name} before it. Keep one`);
      // The parameter that is swallowed here may be the one that asks for TLS.
      if (!parameter.isSecret && /[?;]\s*[\w-]+=|\s(ssl|tls)[\w-]*=/i.test(value)) {
        throw new ConnectionError(`The URL needs an & between ${name} and the parameter that follows it.`);
      }
    }
    return first;
  }

  /** A `?` in `user:password@` starts the query early, and an `&` in `password=` starts another parameter. */
  #mayBePartOfPassword(parameter: UrlParameter): boolean {
    const { name, value, hasValue } = parameter;
    const followsSecret = this.#all.slice(0, this.#all.indexOf(parameter)).some(({ isSecret }) => isSecret);
    return `${name}${value}`.includes('@') || (followsSecret && !hasValue);
  }
}
