import {
  buildModel,
  ModelError,
  type BuildOptions,
  type EntityClass,
  type Model,
  type Relationship,
} from 'relata';
import { errorOf } from './objects';

export function modelOf(...entities: EntityClass[]) {
  return buildModel({ entities });
}

export function namesOf(items: readonly { name: string }[]) {
  return items.map(({ name }) => name);
}

/** `Post(blogId) -> Blog(id) one-to-many required Cascade`, with `~` before a shadow property. */
export function summaryOf({ dependent, foreignKey, principal, principalKey, ...rest }: Relationship) {
  const key = foreignKey.map(({ name, isShadow }) => (isShadow ? `~${name}` : name)).join(', ');
  const ends = `${dependent.name}(${key}) -> ${principal.name}(${namesOf(principalKey).join(', ')})`;
  return `${ends} ${rest.kind} ${rest.isRequired ? 'required' : 'optional'} ${rest.deleteBehavior}`;
}

export function relationshipsOf(model: Model) {
  return model.relationships.map(summaryOf);
}

export function diagnosticsOf(work: () => unknown) {
  const error = errorOf(work);
  if (!(error instanceof ModelError)) throw error;
  return error.diagnostics;
}

/** The one problem of a model that must have no other. */
export function problemOf(options: BuildOptions | EntityClass[]) {
  const diagnostics = diagnosticsOf(() =>
    buildModel(Array.isArray(options) ? { entities: options } : options),
  );
  expect(diagnostics).toHaveLength(1);
  return diagnostics[0]!;
}

/** A class with a name that no `class` statement could give it. */
export function classNamed(name: string, base: new () => any = class {}): new () => any {
  return Object.defineProperty(class extends base {}, 'name', { value: name });
}
