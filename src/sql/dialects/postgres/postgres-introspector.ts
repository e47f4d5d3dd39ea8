import type { Introspector } from '../../introspection/introspector';
import { fitsEnforcedType } from '../../introspection/type-fit';
import { LEXICON, readSchema } from './postgres-schema-reader';
import { parseType } from './postgres-type-mapping';

export const postgresIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  fits: fitsEnforcedType,
};
