import { qualified } from '../../util/text';
import { memberText } from '../describe';
import type { Relationship } from '../model';
import type { Reason, Reasons } from './model-data';

export function explain(relationship: Relationship, reasons: Reasons): string {
  const { dependent, principal, foreignKey, principalKey, isRequired, deleteBehavior, constraintName } =
    relationship;
  const shadow = foreignKey.some((property) => property.isShadow) ? ' (shadow)' : '';
  const dependentEnd = dependent === principal ? endOfSelfReference(relationship) : dependent.name;
  return [
    sentence(pairingClaim(relationship), reasons.pairing),
    sentence(`${dependentEnd} is the dependent`, reasons.dependent),
    sentence(`The foreign key is ${qualified(dependent, foreignKey)}${shadow}`, reasons.foreignKey),
    sentence(`It refers to ${qualified(principal, principalKey)}`, reasons.principalKey),
    sentence(`The relationship is ${isRequired ? 'required' : 'optional'}`, reasons.isRequired),
    sentence(`Its delete behaviour is ${deleteBehavior}`, reasons.deleteBehavior),
    sentence(`Its constraint is ${constraintName}`, reasons.constraintName),
  ].join('\n');
}

function sentence(claim: string, { source, reason }: Reason): string {
  return `${claim}, because ${source === 'convention' ? reason : `${reason} says so`} (${source}).`;
}

function pairingClaim({
  kind,
  dependent,
  principal,
  dependentToPrincipal,
  principalToDependent,
}: Relationship): string {
  const [first, second] = [dependentToPrincipal, principalToDependent]
    .filter((navigation) => navigation !== undefined)
    .map(memberText);
  if (second) return `${first} and ${second} are the two ends of a ${kind}`;
  if (first) {
    return `${first} is the only navigation of a ${kind} between ${principal.name} and ${dependent.name}`;
  }
  return `${principal.name} and ${dependent.name} have a ${kind} with no navigations`;
}

function endOfSelfReference({ dependent, dependentToPrincipal, principalToDependent }: Relationship): string {
  if (dependentToPrincipal) return `The ${dependent.name} that holds ${dependentToPrincipal.name}`;
  return principalToDependent ? `The ${dependent.name} in ${principalToDependent.name}` : dependent.name;
}
