import type { Introspector } from '../../../introspection/introspector';
import { fitsEnforcedType } from '../../../introspection/type-fit';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { sampling } from './sampling';
import { readSchema } from './schema-reader';

export const mysqlIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  dialect: mysql,
  sampling,
  fits: fitsEnforcedType,
  namesPrimaryKeys: false,
  restrictIsNoAction: true,
};
