import type { Introspector } from '../../catalog/introspector';
import { LEXICON } from './sqlite-definitions';
import { sampling } from './sqlite-sampling';
import { readSchema } from './sqlite-schema-reader';
import { fits, parseType } from './sqlite-type-mapping';

export const sqliteIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  sampling,
  fits,
  keepsExpressionText: true,
};
