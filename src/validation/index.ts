export type { ValidationIssue, ValidationOptions } from './issue';
export { validateEntity, validateEntityAsync, validateGraph, validateGraphAsync } from './validate';
