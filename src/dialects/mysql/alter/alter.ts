import { createIfNotExists, refuseRowsWithCheck, type AlterDialect } from '../../../alter';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { ChangeWriter } from './change-writer';
import { mysqlConversions } from './conversions';
import { fitForeignKeys, mustUpdateToFill, withLabels } from './real-types';
import { mysqlRunner, STRICT_SESSION } from './run';

export const mysqlAlter: AlterDialect = {
  dialect: mysql,
  lexicon: LEXICON,
  conversions: mysqlConversions,
  actions: (change, target) => new ChangeWriter(change, target, mysqlAlter).write(),
  numberRows: (table, _, __, set) =>
    `UPDATE ${table} CROSS JOIN (SELECT @relata_row := 0) AS counter SET ${set('(@relata_row := @relata_row + 1)')}`,
  mustUpdateToFill,
  withLabels,
  fitForeignKeys,
  randomUuid: 'UUID()',
  firstValue: (value, rest) => `(SELECT ${value} ${rest} LIMIT 1)`,
  // The limit stops the server from merging the copy back into the statement.
  copyOfTable: (table) => `(SELECT * FROM ${table} LIMIT 18446744073709551615)`,
  script: {
    advice: 'mysql DATABASE < FILE',
    terminator: ';',
    start: [STRICT_SESSION],
    begin: [],
    commit: [],
    end: [],
    refuseRows: (query, message) => refuseRowsWithCheck(mysql, query, message, 'DROP TEMPORARY TABLE'),
    ifMissing: createIfNotExists,
  },
  runner: mysqlRunner,
};
