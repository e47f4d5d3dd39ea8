import type { Introspector } from '../../../introspection/introspector';
import { fits, parseType } from '../schema/type-mapping';
import { LEXICON } from './definitions';
import { sampling } from './sampling';
import { readSchema } from './schema-reader';

export const sqliteIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  sampling,
  fits,
  keepsExpressionText: true,
};
