/** The sources that can decide a setting, from the lowest precedence to the highest. */
const SOURCES = [
  'convention',
  'custom convention',
  'reflected type',
  'class-validator',
  'decorator',
  'fluent call',
] as const;

export type Source = (typeof SOURCES)[number];

/** A value, with the source that decided it and the reason. */
export interface Setting<T> {
  readonly value: T;
  readonly source: Source;
  /**
   * For a built-in convention, a clause that can follow "because". For other sources, the decorator or call
   * that the user wrote.
   */
  readonly reason: string;
  /** The position of a fluent call among all fluent calls. Of two calls on one setting, the later wins. */
  readonly order?: number;
}

export type Settings<Values> = { [Name in keyof Values]?: Setting<Values[Name]> };

let fluentCalls = 0;

export function byFluentCall<T>(value: T, call: string): Setting<T> {
  return { value, source: 'fluent call', reason: call, order: ++fluentCalls };
}

export function byDecorator<T>(value: T, decorator: string): Setting<T> {
  return { value, source: 'decorator', reason: decorator };
}

export function byReflectedType<T>(value: T, reason: string): Setting<T> {
  return { value, source: 'reflected type', reason };
}

export function byConvention<T>(value: T, reason: string): Setting<T> {
  return { value, source: 'convention', reason };
}

/** Makes a setting with a new value, and with the source and reason of an existing setting. */
export function withSameSource<T>(value: T, { source, reason, order }: Setting<unknown>): Setting<T> {
  return { value, source, reason, order };
}

export function outranks(a: Setting<unknown>, b: Setting<unknown>): boolean {
  return SOURCES.indexOf(a.source) > SOURCES.indexOf(b.source);
}

/**
 * Returns the setting whose source has the higher precedence. If the sources are equal, the later setting
 * wins.
 */
export function strongerSetting<T>(earlier: Setting<T> | undefined, later: Setting<T>): Setting<T>;
export function strongerSetting<T>(earlier?: Setting<T>, later?: Setting<T>): Setting<T> | undefined;
export function strongerSetting<T>(earlier?: Setting<T>, later?: Setting<T>): Setting<T> | undefined {
  if (!earlier || !later) return earlier ?? later;
  if (earlier.source !== later.source) return outranks(earlier, later) ? earlier : later;
  return (earlier.order ?? 0) > (later.order ?? 0) ? earlier : later;
}

export function mergeSettings<Values>(target: Settings<Values>, additions: Settings<Values>): void {
  for (const name in additions) target[name] = strongerSetting(target[name], additions[name]);
}
