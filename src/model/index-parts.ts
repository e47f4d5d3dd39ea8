import type { Index, IndexPart } from './model';

/** A part of an index as plain data. Fields that do not apply are left out. */
export interface IndexPartData {
  readonly property?: string;
  readonly sql?: string;
  readonly descending?: boolean;
  readonly operatorClass?: string;
}

/** Whether the part is only a property, in ascending order. */
export function isPlainPart({ sql, descending, operatorClass }: Omit<IndexPartData, 'property'>): boolean {
  return sql === undefined && !descending && operatorClass === undefined;
}

/** An index's parts as data, or `undefined` if its properties say all. */
export function partsData({ parts }: Index): IndexPartData[] | undefined {
  if (parts.every(isPlainPart)) return undefined;
  return parts.map(({ property, sql, descending, operatorClass }) => ({
    ...(property ? { property: property.name } : { sql }),
    ...(descending && { descending }),
    ...(operatorClass !== undefined && { operatorClass }),
  }));
}

/** `at descending`, or `lower(email) text_pattern_ops`. */
export function partText({ property, sql, descending, operatorClass }: Partial<IndexPart>): string {
  return [property?.name ?? sql, operatorClass, descending && 'descending'].filter(Boolean).join(' ');
}

/** Whether the index is a B-tree, which can find and order rows by its first parts. */
export function isBTree({ method }: { readonly method?: string | undefined }): boolean {
  return method === undefined || method === 'btree';
}
