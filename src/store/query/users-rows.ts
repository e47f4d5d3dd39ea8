import { shown } from '../../common/text';
import { isObject } from '../../common/values';
import { memberText } from '../../model/describe';
import { invalidQuery } from '../errors';
import type { RowReader } from './row-reader';

/** Finds what the rows of a user's own query call each column. A plugin may have given it its property's name. */
export function columnNamesIn({ type, codecs }: RowReader, rows: unknown): string[] {
  if (!Array.isArray(rows) || !rows.every(isObject)) {
    throw invalidQuery(
      `track() takes an array of ${type.name} rows, not ${shown(rows)}. Await the query's execute().`,
    );
  }
  return codecs.map(
    ({
      mapping: {
        column: { name },
        property,
      },
    }) => {
      const candidates = property.declaringType.sharesOwnerTable ? [name] : [name, property.name];
      const found = candidates.find((candidate) => rows.every((row) => Object.hasOwn(row, candidate)));
      if (found !== undefined) return found;
      throw invalidQuery(
        `A row given to track() lacks the column ${name}, for ${memberText(property)}. Select every column.`,
      );
    },
  );
}
