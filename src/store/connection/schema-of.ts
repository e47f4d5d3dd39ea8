export { schemaOf } from '../../common/database';
