import { fitsEnforcedType, type Introspector } from '../../../introspection';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { sampling } from './sampling';
import { GENERATED_KEY, readSchema } from './schema-reader';

export const mysqlIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  dialect: mysql,
  sampling,
  fits: fitsEnforcedType,
  roomyTypes: /^datetime\([3-6]\)$/,
  namesPrimaryKeys: false,
  restrictIsNoAction: true,
  generatedKey: GENERATED_KEY,
};
