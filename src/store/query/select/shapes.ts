// A shape is text that is equal for two statements only if they have the same SQL, and take their arguments alike.
import { filterCountShape, rowCountShape } from '../../../sql/conditions';
import type { StoreContext } from '../../store-context';
import { ALWAYS, type Condition, type ListCondition, type OrderTerm, type Selection } from '../parse/query';
import type { TypeFilter } from '../query-filters';
import { cursorShape } from './keyset';

export function selectionShape(context: StoreContext, selection: Selection): string {
  const { type, where, order, limit, offset, after, args } = selection;
  let shape = `${context.idOf(type)} ${args.length} where ${conditionShape(context, where)}`;
  for (const term of order) shape += ` by ${termShape(context, term)}`;
  if (limit !== undefined) shape += ' limit';
  if (offset !== undefined) shape += ' offset';
  return after ? `${shape} after ${cursorShape(after)}` : shape;
}

export function filtersShape(context: StoreContext, filters: readonly TypeFilter[]): string {
  let shape = '';
  for (const { type, condition } of filters) {
    shape += `filter ${context.idOf(type)} ${conditionShape(context, condition)} `;
  }
  return shape;
}

export function conditionShape(context: StoreContext, condition: Condition): string {
  if (condition === ALWAYS) return 'always';
  switch (condition.kind) {
    case 'all':
    case 'any':
      return `${condition.kind}(${condition.conditions.map((each) => conditionShape(context, each)).join()})`;
    case 'not':
      return `not(${conditionShape(context, condition.condition)})`;
    case 'null':
      return `${context.idOf(condition.property)} null`;
    case 'list':
      return listShape(context, condition);
    case 'range':
      return `${context.idOf(condition.property)}${condition.operator}${condition.position}`;
    case 'text':
      return `${context.idOf(condition.property)} ${condition.test} ${condition.ignoresCase} ${condition.position}`;
    case 'related':
      return `${context.idOf(condition.navigation)}(${conditionShape(context, condition.condition)})`;
  }
}

function listShape(context: StoreContext, { properties, rows, purpose }: ListCondition): string {
  const { dialect } = context;
  const count =
    properties.length === 1
      ? filterCountShape(dialect, context.codecOf(properties[0]!), rows.count)
      : rowCountShape(dialect, properties.length, rows.count);
  return `${properties.map((property) => context.idOf(property)).join('+')} ${purpose} ${count} ${rows.position}`;
}

function termShape(context: StoreContext, { path, member, isDescending, nulls, isExact }: OrderTerm): string {
  let shape = '';
  for (const navigation of path) shape += `${context.idOf(navigation)}.`;
  return `${shape}${context.idOf(member)} ${isDescending} ${nulls} ${isExact}`;
}
