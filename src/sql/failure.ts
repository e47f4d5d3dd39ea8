/** Why the database failed a statement. It is the same on every database and driver. */
export type FailureReason =
  | 'unique'
  | 'foreign-key'
  | 'not-null'
  | 'check'
  | 'deadlock'
  | 'serialization'
  | 'timeout'
  | 'connection'
  | 'other';

/** What a driver's error tells, in the database's terms. */
export interface Failure {
  readonly reason: FailureReason;
  /** Whether a value has a character that the database cannot hold. */
  readonly hasInvalidCharacter?: boolean;
  /** The table that has the broken constraint. */
  readonly table?: string;
  readonly constraint?: string;
  readonly columns?: readonly string[];
}

/** The members that drivers put on their errors. */
export type DriverError = Readonly<Record<string, unknown>> & { readonly message: string };

const NETWORK_CODES =
  /^(E(CONN\w+|PIPE|TIMEDOUT|NOTFOUND|HOSTUNREACH|NETUNREACH|AI_AGAIN)|CONNECT(ION)?_\w+|PROTOCOL_CONNECTION_LOST)$/;

/** Drivers report some lost connections with a message and no code. */
const NETWORK_MESSAGES =
  /^(Connection terminated|timeout exceeded when trying to connect|driver has already been destroyed|Pool is closed)|not queryable|in closed state|(database|connection) is not open/i;

/** For an error that did not come from the database itself. */
export function reasonOfOtherError(error: DriverError): FailureReason {
  if (isDriverTimeout(error)) return 'timeout';
  return NETWORK_CODES.test(String(error.code)) || NETWORK_MESSAGES.test(error.message)
    ? 'connection'
    : 'other';
}

/** Whether the driver has stopped waiting for a statement. The server may still be running it. */
export function isDriverTimeout({ code, message }: DriverError): boolean {
  return message === 'Query read timeout' || code === 'PROTOCOL_SEQUENCE_TIMEOUT';
}
