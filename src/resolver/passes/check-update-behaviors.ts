import { updateCannotSetNull } from '../problems/settings';
import type { Resolution } from '../resolution';

/** `ON UPDATE SET NULL` clears the whole foreign key, so each of its properties must allow null. */
export function checkUpdateBehaviors(resolution: Resolution): void {
  for (const relationship of resolution.relationships) {
    if (relationship.settings.updateBehavior?.value !== 'SetNull') continue;
    const nonNull = relationship.foreignKey.find(({ required }) => required);
    if (nonNull) resolution.report(updateCannotSetNull(relationship, nonNull));
  }
}
