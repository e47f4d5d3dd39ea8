import { propertyLine, relationshipText, type EntityType, type Relationship } from '../../model';
import type { IdOf } from './drawing';
import { markup, type Html } from './html';

export function entityPanel(type: EntityType, idOf: IdOf): Html {
  const link = (relationship: Relationship, other: EntityType): Html =>
    markup`<li>${button(idOf(relationship), relationshipText(relationship))} <small>${other.name}, ${relationship.deleteBehavior}</small></li>`;
  const base = type.baseType ? markup`, extends ${button(idOf(type.baseType), type.baseType.name)}` : '';
  return markup`<section data-panel="${idOf(type)}" hidden>
<h2>${type.name}</h2><p>Table <code>${type.table}</code>${base}</p>
${list(
  'Depends on',
  type.relationships.map((each) => link(each, each.principal)),
)}
${list(
  'Its dependents',
  type.referencingRelationships.map((each) => link(each, each.dependent)),
)}
${list(
  'Properties',
  type.properties.map((property) => markup`<li><code>${propertyLine(property)}</code></li>`),
)}
</section>`;
}

export function relationshipPanel(relationship: Relationship, idOf: IdOf): Html {
  const { principal, dependent, kind } = relationship;
  const sentences = relationship.explain().split('\n');
  return markup`<section data-panel="${idOf(relationship)}" hidden>
<h2>${relationshipText(relationship)}</h2>
<p>A ${kind} from ${button(idOf(principal), principal.name)} to ${button(idOf(dependent), dependent.name)}</p>
${sentences.map((sentence) => markup`<p>${sentence}</p>`)}
</section>`;
}

export function button(id: string, label: string): Html {
  return markup`<button data-id="${id}">${label}</button>`;
}

function list(heading: string, items: readonly Html[]): Html {
  return items.length === 0 ? markup`` : markup`<h3>${heading}</h3><ul>${items}</ul>`;
}
