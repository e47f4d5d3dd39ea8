import type { Introspector } from '../../catalog/introspector';
import { fitsEnforcedType } from '../../catalog/type-fit';
import { sampling } from './mysql-sampling';
import { readSchema } from './mysql-schema-reader';
import { LEXICON, parseType } from './mysql-type-mapping';

export const mysqlIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  parseType,
  sampling,
  fits: fitsEnforcedType,
  namesPrimaryKeys: false,
  restrictIsNoAction: true,
};
