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
  // MariaDB lets a name leave its character set out.
  isOtherSpelling: (declared, inCatalog) =>
    inCatalog === declared.replace(/^utf8_/, 'utf8mb3_') || inCatalog.endsWith(`_${declared}`),
  namesPrimaryKeys: false,
  restrictIsNoAction: true,
  generatedKey: GENERATED_KEY,
};
