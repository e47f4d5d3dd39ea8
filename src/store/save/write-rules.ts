import type { ColumnSlot, RowLayout } from '../../model';
import type { ColumnCodec } from '../../sql';
import { getOrAdd } from '../../util/collections';
import type { StoreContext } from '../store-context';

/** What writing one class's rows takes, beyond the statement itself. Every list is empty for most classes. */
export interface WriteRules {
  readonly layout: RowLayout;
  /** By slot. */
  readonly codecs: readonly ColumnCodec[];
  /** The slots whose value may be changed before it is written. */
  readonly adjusted: readonly ColumnSlot[];
  /** The slots whose column may hold a value otherwise than it was written. */
  readonly risky: readonly ColumnSlot[];
  /** The slots that the database may set in any write, which are read back each time. */
  readonly setByDatabase: readonly ColumnSlot[];
  readonly hasTriggers: boolean;
  /** Whether there is a risky slot, a slot that the database sets, or a trigger. */
  readonly mayChangeValues: boolean;
  /** Whether the table's own primary key ensures that the model's key matches one row at most. */
  readonly hasUniqueKey: boolean;
}

const rulesByContext = new WeakMap<StoreContext, Map<RowLayout, WriteRules>>();

export function writeRulesOf(context: StoreContext, layout: RowLayout): WriteRules {
  const byLayout = getOrAdd(rulesByContext, context, () => new Map<RowLayout, WriteRules>());
  return getOrAdd(byLayout, layout, () => findWriteRules(context, layout));
}

function findWriteRules(context: StoreContext, layout: RowLayout): WriteRules {
  const { type, slots, primaryKey } = layout;
  const codecs = context.codecsOf(slots);
  const table = context.liveTableOf(type);
  const hasTriggers = table?.hasTriggers ?? false;
  const slotsWhere = (test: (codec: ColumnCodec) => unknown): ColumnSlot[] =>
    slots.filter(({ index }) => test(codecs[index]!));
  const liveKey = table?.primaryKey?.columns ?? [];
  const modelKey = primaryKey.slots.map(({ index }) => codecs[index]!.live.name);
  const risky = slotsWhere(({ riskOfWriting }) => riskOfWriting);
  const setByDatabase = slotsWhere(isSetByDatabase);
  return {
    layout,
    codecs,
    hasTriggers,
    adjusted: slotsWhere(({ adjust, mapping }) => adjust ?? mapping.storedType === 'json'),
    risky,
    setByDatabase,
    mayChangeValues: hasTriggers || risky.length > 0 || setByDatabase.length > 0,
    hasUniqueKey: liveKey.length > 0 && liveKey.every((column) => modelKey.includes(column)),
  };
}

/** A token is read back even if no trigger is known, because a stale one would fail every later save. */
function isSetByDatabase({ live, mapping: { property } }: ColumnCodec): boolean {
  const isUsersToken = property.isConcurrencyToken && !property.isRowVersion && !property.isKey;
  return isUsersToken || property.isGeneratedOnUpdate || (live.computedSql ?? live.onUpdateSql) !== undefined;
}
