import type { Setting } from '../declare/facts/setting';
import type { Decisions } from '../resolver/drafts';
import { qualified } from '../util/text';
import { memberText } from './describe';
import type { Relationship } from './model';

export function explain(relationship: Relationship, decisions: Decisions): string {
  const { dependent, principal, foreignKey, principalKey, isRequired, deleteBehavior, constraintName } =
    relationship;
  const shadow = foreignKey.some((property) => property.isShadow) ? ' (shadow)' : '';
  const dependentEnd = dependent === principal ? endOfSelfReference(relationship) : dependent.name;
  return [
    sentence(pairingClaim(relationship), decisions.pairing),
    sentence(`${dependentEnd} is the dependent`, decisions.dependent),
    sentence(`The foreign key is ${qualified(dependent, foreignKey)}${shadow}`, decisions.foreignKey),
    sentence(`It refers to ${qualified(principal, principalKey)}`, decisions.principalKey),
    sentence(`The relationship is ${isRequired ? 'required' : 'optional'}`, decisions.isRequired),
    sentence(`Its delete behaviour is ${deleteBehavior}`, decisions.deleteBehavior),
    sentence(`Its constraint is ${constraintName}`, decisions.constraintName),
  ].join('\n');
}

function sentence(claim: string, { source, reason }: Setting<unknown>): string {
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
