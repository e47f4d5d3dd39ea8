import type { Introspector } from '../../../introspection/introspector';
import { fitsEnforcedType } from '../../../introspection/type-fit';
import { parseType } from '../schema/type-mapping';
import { LEXICON, readSchema } from './schema-reader';

export const postgresIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  fits: fitsEnforcedType,
};
