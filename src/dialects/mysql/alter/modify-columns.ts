import {
  conversionTests,
  convert,
  isSameDefinition,
  rewritesValues,
  routeOf,
  setList,
  type AlterStatement,
  type ColumnStep,
  type KeptTable,
  type RowCheck,
} from '../../../alter';
import { quoteTable } from '../../../relational';
import type { ScalarType } from '../../../values/scalar-type';
import { mysql } from '../schema/dialect';
import { isText, parseType } from '../schema/types';
import type { ColumnDefinitions } from './column-definitions';
import { mysqlConversions } from './conversions';
import { alterTable, definition, renamerOf } from './statements';

const { quote } = mysql;

/** The types whose text MySQL spells as relata does, and those that it reads from relata's text. */
const PRINTED: readonly ScalarType[] = ['string', 'int', 'bigint', 'float', 'uuid', 'json', 'date', 'binary'];
const PARSED: readonly ScalarType[] = ['int', 'bigint', 'float', 'decimal', 'uuid', 'json', 'time', 'binary'];

/** Whether `MODIFY` alone would not convert the values as the other databases do. */
function needsRespelling({ from, to }: ColumnStep): boolean {
  if (routeOf(from, to) !== 'text' || from.isArray) return false;
  return to.type === 'string'
    ? !PRINTED.includes(from.type)
    : !(from.type === 'string' && PARSED.includes(to.type));
}

/** Between an enum and a number, `MODIFY` takes the number for a label's position. */
function needsText(step: ColumnStep): boolean {
  const types = [step.from, step.to].map(({ storeType }) => parseType(storeType));
  return needsRespelling(step) || (types.some(({ labels }) => labels.length > 0) && !types.every(isText));
}

function reversed({ column, from, to }: ColumnStep): ColumnStep {
  return { column, from: to, to: from };
}

/** Alters the columns of one table. A column that `MODIFY` would convert wrongly becomes text, and is respelt there. */
export function modifyColumns(
  table: KeptTable,
  steps: readonly ColumnStep[],
  definitions: ColumnDefinitions,
): AlterStatement[] {
  const modify = ({ column, to }: ColumnStep): string =>
    `MODIFY ${definitions.of(column.from, to, renamerOf(table))}`;
  const modifyToText = ({ from }: ColumnStep): string => `MODIFY ${definitions.asText(from)}`;
  const statement = (clauses: readonly string[]): AlterStatement[] =>
    clauses.length > 0 ? [definition(table.name, alterTable(table.name, clauses))] : [];
  const viaText = steps.filter(needsText);
  const direct = steps.filter((step) => !needsText(step) && !isSameDefinition(step.from, step.to));
  const [directBack, viaTextBack] = [direct.map(reversed), viaText.map(reversed)];
  const undoOfLast = [
    ...statement([...viaTextBack, ...directBack.filter(needsText)].map(modifyToText)),
    ...respell(table, directBack.filter(needsRespelling)),
    ...statement(directBack.map(modify)),
  ];
  const leavesTraces = steps.some(
    ({ from, to }) => from.type === 'string' && rewritesValues(mysqlConversions, from, to),
  );
  return [
    ...statement(viaText.map(modifyToText)).map((each) => ({
      ...each,
      undo: statement(viaTextBack.map(modify)),
    })),
    ...respell(table, viaText.filter(needsRespelling)).map((each) => ({
      ...each,
      leavesTraces,
      undo: respell(table, viaText.filter(needsRespelling).map(reversed)),
    })),
    ...statement([...viaText, ...direct].map(modify)).map((each) => ({
      ...each,
      leavesTraces,
      // The application may have written a value since that the old type cannot hold.
      undo: undoOfLast.map((undo, position) =>
        position === 0 ? { ...undo, checks: conversionChecks(table, [...viaTextBack, ...directBack]) } : undo,
      ),
    })),
  ];
}

function respell(table: KeptTable, steps: readonly ColumnStep[]): AlterStatement[] {
  const values = steps.map(
    ({ from, to }) => [to.name, convert(mysqlConversions, quote(to.name), from, to)] as const,
  );
  return steps.length > 0
    ? [{ sql: `UPDATE ${quoteTable(table.name, quote)} SET ${setList(table, values, quote)}` }]
    : [];
}

function conversionChecks({ name }: KeptTable, steps: readonly ColumnStep[]): RowCheck[] {
  return steps.flatMap(({ from, to }) =>
    conversionTests(mysqlConversions, quote(to.name), from, to).map(({ reason, condition }) => ({
      about: `${name.name}.${to.name}`,
      reason,
      keys: [],
      rows: `SELECT 1 AS found FROM ${quoteTable(name, quote)} WHERE ${condition}`,
    })),
  );
}
