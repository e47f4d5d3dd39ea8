export type { ValidationIssue, ValidationOptions } from '../validation/issue';
export {
  validateEntity,
  validateEntityAsync,
  validateGraph,
  validateGraphAsync,
} from '../validation/validate';

export type { JsonSchema } from '../store/json-schema/json-schema';
export { jsonSchemaOf, type JsonSchemaOptions } from '../store/json-schema/json-schema-of';
