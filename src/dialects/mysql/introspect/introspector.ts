import type { Introspector } from '../../../introspection/introspector';
import { fitsEnforcedType } from '../../../introspection/type-fit';
import { LEXICON, parseType } from '../schema/type-mapping';
import { sampling } from './sampling';
import { readSchema } from './schema-reader';

export const mysqlIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  sampling,
  fits: fitsEnforcedType,
  namesPrimaryKeys: false,
  restrictIsNoAction: true,
};
