import type { Introspector } from '../../introspection/introspector';
import { fitsEnforcedType } from '../../introspection/type-fit';
import { readSchema } from './mysql-schema-reader';
import { LEXICON, parseType } from './mysql-type-mapping';

export const mysqlIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  fits: fitsEnforcedType,
  restrictIsNoAction: true,
};
