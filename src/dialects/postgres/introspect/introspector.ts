import type { Introspector } from '../../../introspection/introspector';
import { fitsEnforcedType } from '../../../introspection/type-fit';
import { postgres } from '../schema/dialect';
import { LEXICON, readSchema } from './schema-reader';

export const postgresIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  dialect: postgres,
  fits: fitsEnforcedType,
};
