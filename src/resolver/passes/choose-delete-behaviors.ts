import { byConvention } from '../../declare';
import type { DeleteBehavior } from '../../model';
import { ownershipMustCascade, setNullOnRequired } from '../problems/settings';
import type { Resolution } from '../resolution';

const WHEN_REQUIRED = byConvention<DeleteBehavior>('Cascade', 'the relationship is required');
const WHEN_OPTIONAL = byConvention<DeleteBehavior>('ClientSetNull', 'the relationship is optional');

/** By default, a required relationship is `Cascade` and an optional one is `ClientSetNull`. */
export function chooseDeleteBehaviors(resolution: Resolution): void {
  for (const relationship of resolution.relationships) {
    const { settings, isRequired, isOwnership } = relationship;
    const decision = settings.deleteBehavior ?? (isRequired ? WHEN_REQUIRED : WHEN_OPTIONAL);
    relationship.deleteBehavior = decision.value;
    relationship.decisions.deleteBehavior = decision;
    if (isOwnership && decision.value !== 'Cascade') resolution.report(ownershipMustCascade(relationship));
    else if (isRequired && decision.value === 'SetNull') resolution.report(setNullOnRequired(relationship));
  }
}
