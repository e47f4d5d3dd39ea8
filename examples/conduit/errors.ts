import { zValidator } from '@hono/zod-validator';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { ConcurrencyError, EntityValidationError, QueryError, SaveError } from 'relata/store';
import type { ZodType } from 'zod';

/** Becomes the response `{ errors: { email: ['has already been taken'] } }`. */
export class ApiError extends Error {
  constructor(
    readonly status: ContentfulStatusCode,
    readonly errors: Record<string, string[]>,
  ) {
    super(JSON.stringify(errors));
  }
}

export function notFound(what: string) {
  return new ApiError(404, { [what]: ['not found'] });
}

/** Checks a request's body or query. The route gets only the members that the schema lists. */
export function validate<Target extends 'json' | 'query', Schema extends ZodType>(
  target: Target,
  schema: Schema,
) {
  return zValidator(target, schema, (result) => {
    if (result.success) return;
    throw invalid(result.error.issues.map(({ path, message }) => [path.findLast(isName) ?? 'body', message]));
  });
}

export function handleError(error: Error, c: Context) {
  const { status, errors } = asApiError(error);
  return c.json({ errors }, status);
}

export function isUniqueViolation(error: unknown): error is SaveError {
  return error instanceof SaveError && error.reason === 'unique';
}

function asApiError(error: Error): ApiError {
  if (error instanceof ApiError) return error;
  if (error instanceof HTTPException)
    return new ApiError(error.status, { body: [error.message || 'was refused'] });
  if (error instanceof EntityValidationError)
    return invalid(error.issues.map(({ path, message }) => [path, message]));
  if (isUniqueViolation(error))
    return invalid(error.properties.map((name) => [name, 'has already been taken']));
  // For example, an id in the URL that is too large for its column.
  if (error instanceof QueryError && error.code === 'invalid-query')
    return invalid([['request', error.message]]);
  // Another request has deleted a row since this one loaded it.
  if (error instanceof ConcurrencyError || (error instanceof SaveError && error.reason === 'foreign-key')) {
    return new ApiError(409, { request: ['conflicts with another change'] });
  }
  console.error(error);
  return new ApiError(500, { server: ['failed'] });
}

function invalid(problems: [member: string, message: string][]) {
  const errors: Record<string, string[]> = {};
  for (const [member, message] of problems) (errors[member] ??= []).push(message);
  return new ApiError(422, errors);
}

function isName(step: PropertyKey) {
  return typeof step === 'string';
}
