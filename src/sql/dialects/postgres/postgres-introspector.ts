import type { Introspector } from '../../catalog/introspector';
import { fitsEnforcedType } from '../../catalog/type-fit';
import { LEXICON, readSchema } from './postgres-schema-reader';
import { parseType } from './postgres-type-mapping';

export const postgresIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  fits: fitsEnforcedType,
};
