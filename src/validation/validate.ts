import type { Model } from '../model';
import { checkTargets, checkTargetsAsync } from './check-targets';
import type { ValidationIssue, ValidationOptions } from './issue';
import { walkGraph } from './walk-graph';

/**
 * Checks an entity and the objects that it owns against class-validator's rules and the model's. A key that
 * will be generated, or a foreign key that a navigation will supply, is not missing.
 *
 * @example
 * ```ts
 * for (const { path, message } of validateEntity(model, post)) console.log(path, message);
 * ```
 *
 * @returns The broken rules, so an empty array for a valid entity.
 */
export function validateEntity(
  model: Model,
  entity: object,
  options: ValidationOptions = {},
): ValidationIssue[] {
  return checkTargets(walkGraph(model, entity, 'owned objects'), options).flatMap(({ issues }) => issues);
}

/** The same as {@link validateEntity}, for the root and every object that its navigations reach. */
export function validateGraph(
  model: Model,
  root: object,
  options: ValidationOptions = {},
): ValidationIssue[] {
  return checkTargets(walkGraph(model, root, 'everything'), options).flatMap(({ issues }) => issues);
}

/** The same as {@link validateEntity}, with class-validator's asynchronous rules too. */
export async function validateEntityAsync(
  model: Model,
  entity: object,
  options: ValidationOptions = {},
): Promise<ValidationIssue[]> {
  const results = await checkTargetsAsync(walkGraph(model, entity, 'owned objects'), options);
  return results.flatMap(({ issues }) => issues);
}

/** The same as {@link validateGraph}, with class-validator's asynchronous rules too. */
export async function validateGraphAsync(
  model: Model,
  root: object,
  options: ValidationOptions = {},
): Promise<ValidationIssue[]> {
  const results = await checkTargetsAsync(walkGraph(model, root, 'everything'), options);
  return results.flatMap(({ issues }) => issues);
}
