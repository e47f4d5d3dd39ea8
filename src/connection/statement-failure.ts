import { isDriverTimeout, type DriverError, type Failure, type QueryDialect } from '../sql';
import { isObject } from '../util/type-guards';

/** Marks an error as the driver's, and not one from relata or from a user's code. It never reaches the user. */
export class StatementFailure extends Error {
  constructor(
    readonly driverError: unknown,
    readonly sql?: string,
  ) {
    super('The database failed a statement.');
  }
}

export function throwDriverError(error: unknown): never {
  throw error instanceof StatementFailure ? error.driverError : error;
}

/** A driver's error, made ready to be reported. */
export interface DescribedFailure extends Failure {
  readonly message: string;
  /** The driver's error, without the values of the statement. */
  readonly cause: unknown;
}

export function describeFailure(dialect: QueryDialect, error: unknown): DescribedFailure {
  const driverError = error instanceof StatementFailure ? error.driverError : error;
  if (!hasMessage(driverError)) return { reason: 'other', message: String(driverError), cause: driverError };
  const failure = dialect.describeFailure(driverError);
  const cause = withoutRowValues(driverError, failure);
  // Node's error for a refused connection to several addresses has only a code.
  return { ...failure, message: cause.message || String(cause.code), cause };
}

export function hasMessage(error: unknown): error is DriverError {
  return isObject(error) && typeof (error as Partial<Error>).message === 'string';
}

/** Where drivers put a statement's text and parameters, or a server's account of the row that failed. */
const MEMBERS_WITH_VALUES = [
  'sql',
  'query',
  'parameters',
  'params',
  'args',
  'detail',
  'where',
  'internalQuery',
  'internal_query',
];

/** MySQL's syntax error quotes the statement, into which its driver has written the values. */
const QUOTED_STATEMENT = / near '.*' at line/s;

/** A row may hold passwords or personal data, and errors get logged. The driver's own object is left as it is. */
function withoutRowValues(error: DriverError, { reason }: Failure): DriverError {
  // For these two reasons, the detail has only the values that broke the constraint.
  const keepsDetail = reason === 'unique' || reason === 'foreign-key';
  const hidden = MEMBERS_WITH_VALUES.filter(
    (name) => error[name] !== undefined && !(keepsDetail && name === 'detail'),
  );
  if (hidden.length === 0) return error;
  const copy = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(error) as object) as DriverError;
  for (const name of Object.getOwnPropertyNames(error)) {
    if (hidden.includes(name)) continue;
    const member = error[name];
    Object.defineProperty(copy, name, {
      value: typeof member === 'string' ? member.replace(QUOTED_STATEMENT, ' at line') : member,
      enumerable: Object.prototype.propertyIsEnumerable.call(error, name),
      writable: true,
      configurable: true,
    });
  }
  return copy;
}

/** Whether the driver gave up on a statement. `error` is the driver's own, or a `StatementFailure`. */
export function hasTimedOut(error: unknown): boolean {
  const driverError = error instanceof StatementFailure ? error.driverError : error;
  return hasMessage(driverError) && isDriverTimeout(driverError);
}
