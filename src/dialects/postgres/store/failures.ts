import { reasonOfOtherError, type DriverError, type Failure, type FailureReason } from '../../../sql';

/** By SQLSTATE. */
const REASONS: Readonly<Record<string, FailureReason>> = {
  '23505': 'unique',
  '23503': 'foreign-key',
  '23001': 'foreign-key',
  '23502': 'not-null',
  '23514': 'check',
  '40P01': 'deadlock',
  '40001': 'serialization',
  '55P03': 'timeout',
  '57014': 'timeout',
  '25P03': 'timeout',
};

/** Connection errors, refused log-ins, too many connections, and a server that is shutting down. */
const CONNECTION_STATES = /^(08...|28...|53300|57P0.)$/;

/** An invalid character, such as NUL, in text and in JSON. */
const INVALID_CHARACTER_STATES = ['22021', '22P05'];

export function describeFailure(error: DriverError): Failure {
  const code = String(error.code);
  const reason = REASONS[code] ?? (CONNECTION_STATES.test(code) ? 'connection' : reasonOfOtherError(error));
  // postgres.js calls these members column_name and so on.
  const field = (name: string): string | undefined =>
    (error[name] ?? error[`${name}_name`]) as string | undefined;
  const column = field('column');
  const columns =
    reason === 'unique' ? columnsInDetail(field('detail')) : column === undefined ? undefined : [column];
  const hasInvalidCharacter = INVALID_CHARACTER_STATES.includes(code);
  return { reason, hasInvalidCharacter, table: field('table'), constraint: field('constraint'), columns };
}

/** Reads `Key (email, "blogId")=(…) already exists.` */
function columnsInDetail(detail = ''): string[] | undefined {
  const names = /\((.*?)\)=\(/s.exec(detail)?.[1]!.match(/"(?:[^"]|"")*"|[^, ]+/g);
  return names?.map((name) => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name));
}
