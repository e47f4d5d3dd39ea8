import { reasonOfOtherError, type DriverError, type Failure, type FailureReason } from '../../../sql';

/** The error numbers of MySQL and of MariaDB. */
const ERROR_NUMBERS: readonly [FailureReason, ...number[]][] = [
  ['unique', 1062, 1586],
  ['foreign-key', 1216, 1217, 1451, 1452],
  ['not-null', 1048, 1263, 1364],
  ['check', 3819, 4025],
  ['deadlock', 1213],
  ['serialization', 1020],
  ['timeout', 1205, 1969, 3024, 3572],
  ['connection', 1040, 1045, 1053, 1927, 2006, 2013, 4031],
];

/** A parameter cannot be converted to a column's character set. Before MySQL 9, the message calls it coercible. */
const INVALID_CHARACTER = /^(Illegal mix of collations .*,COERCIBLE\)|Cannot convert string)/;

/** The server names the constraint or the column only in its message. */
export function describeFailure(error: DriverError): Failure {
  const { errno, message } = error;
  const reason = ERROR_NUMBERS.find(([, ...numbers]) => numbers.includes(errno as number))?.[0];
  switch (reason) {
    case 'unique':
      // The duplicate value comes first, and may hold any text. MySQL 8 puts the table's name before the key's.
      return { reason, constraint: /^.* for key '(?:[^'.]*\.)?(.*)'$/s.exec(message)?.[1] };
    case 'foreign-key': {
      const [, table, constraint] = /\.`((?:[^`]|``)*)`, CONSTRAINT `((?:[^`]|``)*)`/.exec(message) ?? [];
      return { reason, table: table?.replaceAll('``', '`'), constraint: constraint?.replaceAll('``', '`') };
    }
    case 'not-null':
      return {
        reason,
        columns: /(?:[Cc]olumn|Field) '(.*)' (?:cannot|doesn't|at row)/s.exec(message)?.slice(1),
      };
    default:
      return {
        reason: reason ?? reasonOfOtherError(error),
        hasInvalidCharacter: INVALID_CHARACTER.test(message),
      };
  }
}
