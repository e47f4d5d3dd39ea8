import { reasonOfOtherError, type DriverError, type Failure, type FailureReason } from '../../../sql';

const CONSTRAINTS: Readonly<Record<string, FailureReason>> = {
  UNIQUE: 'unique',
  'FOREIGN KEY': 'foreign-key',
  'NOT NULL': 'not-null',
  CHECK: 'check',
};

const BUSY_SNAPSHOT = 517;

/** Each SQLite driver has codes of its own, and sql.js has none. But they all pass on SQLite's message. */
export function describeFailure(error: DriverError): Failure {
  const [, kind, subject = ''] =
    /(UNIQUE|FOREIGN KEY|NOT NULL|CHECK) constraint failed(?:: (.*))?/s.exec(error.message) ?? [];
  if (kind) return { reason: CONSTRAINTS[kind]!, ...(kind === 'CHECK' ? {} : columnsIn(subject)) };
  if (error.code === 'SQLITE_BUSY_SNAPSHOT' || (error.errcode ?? error.rawCode) === BUSY_SNAPSHOT) {
    return { reason: 'serialization' };
  }
  if (/database (\w+ )?is locked/i.test(error.message)) return { reason: 'timeout' };
  return { reason: /unable to open database/.test(error.message) ? 'connection' : reasonOfOtherError(error) };
}

/** Reads `Post.blogId, Post.slug`. */
function columnsIn(subject: string): Pick<Failure, 'table' | 'columns'> {
  const table = subject.slice(0, Math.max(subject.indexOf('.'), 0));
  return table === '' ? {} : { table, columns: `, ${subject}`.split(`, ${table}.`).slice(1) };
}
