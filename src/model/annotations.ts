import { frozenCopy } from './frozen-copy';

/** Your own JSON data about a part of the model, by name. relata does not read it. */
export type Annotations = Readonly<Record<string, unknown>>;

const NO_ANNOTATIONS: Annotations = Object.freeze({});

export function frozenAnnotations(given: Annotations | undefined): Annotations {
  return given ? frozenCopy(given) : NO_ANNOTATIONS;
}
