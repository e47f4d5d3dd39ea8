export type { ValidationIssue, ValidationOptions } from '../validation/issue';
export {
  validateEntity,
  validateEntityAsync,
  validateGraph,
  validateGraphAsync,
} from '../validation/validate';
