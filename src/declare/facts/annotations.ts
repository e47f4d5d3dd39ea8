import type { Annotations } from '../../model';
import { compareText, shown } from '../../util/text';
import { isDefined, isObject, isPlainObject } from '../../util/type-guards';
import { checkArgument, recordInvalidArgument, type DeclarationSite } from './arguments';
import type { AnnotationSettings } from './facts';
import { strongerSetting, withSameSource, type Setting, type Settings } from './setting';

const PREFIX = 'annotation:';

export function isAnnotation(settingName: string): boolean {
  return settingName.startsWith(PREFIX);
}

/** Records a copy of one annotation, or a mistake if it is not JSON data. */
export function recordAnnotation(
  place: DeclarationSite,
  settings: Settings<AnnotationSettings>,
  name: string,
  given: Setting<unknown>,
): void {
  if (!checkArgument(place, 'name', withSameSource(name, given))) return;
  if (!isJsonData(given.value, [])) {
    const problem = `${given.reason} was given a value for ${shown(name)} that is not JSON data. Use only text, finite numbers, booleans, null, arrays and plain objects, with no cycle.`;
    recordInvalidArgument(place, problem);
    return;
  }
  const copy = withSameSource<unknown>(JSON.parse(JSON.stringify(given.value)), given);
  settings[`${PREFIX}${name}`] = strongerSetting(settings[`${PREFIX}${name}`], copy);
}

/** Records the option `annotations` of a decorator. */
export function recordAnnotations(
  place: DeclarationSite,
  settings: Settings<AnnotationSettings>,
  given: Setting<unknown>,
): void {
  if (given.value === undefined) return;
  if (!isPlainObject(given.value)) {
    const problem = `${given.reason} was given ${shown(given.value)}. Pass a plain object, such as { label: 'Title' }.`;
    recordInvalidArgument(place, problem);
    return;
  }
  for (const [name, value] of Object.entries(given.value)) {
    if (value !== undefined) recordAnnotation(place, settings, name, withSameSource(value, given));
  }
}

/** The annotations among some settings, sorted by name. `undefined` if there are none. */
export function annotationsIn(settings: Readonly<Settings<AnnotationSettings>>): Annotations | undefined {
  const names = Object.keys(settings).filter(isAnnotation) as (keyof AnnotationSettings)[];
  if (names.length === 0) return undefined;
  return Object.fromEntries(
    names.sort(compareText).map((name) => [name.slice(PREFIX.length), settings[name]!.value]),
  );
}

function isJsonData(value: unknown, ancestors: readonly unknown[]): boolean {
  if (!isObject(value)) {
    return value === null || Number.isFinite(value) || /^(string|boolean)$/.test(typeof value);
  }
  if (ancestors.includes(value)) return false;
  const parts = Array.isArray(value)
    ? [...(value as unknown[])]
    : isPlainObject(value) && Object.values(value).filter(isDefined);
  return parts && parts.every((part) => isJsonData(part, [...ancestors, value]));
}
