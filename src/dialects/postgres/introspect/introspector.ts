import { fitsEnforcedType, type Introspector } from '../../../introspection';
import { postgres } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { readSchema } from './schema-reader';

export const postgresIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  dialect: postgres,
  defaultCollation: 'default',
  fits: fitsEnforcedType,
  roomyTypes: /^(varchar|timestamp(tz)?(\([3-6]\))?)$/,
};
