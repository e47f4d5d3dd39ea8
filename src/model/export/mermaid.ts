import { firstFreeName, namesOf } from '../../util/text';
import { declaredBy } from '../members';
import type { EntityType, Model, Property, Relationship } from '../model';

const PLAIN_WORD = /^[A-Za-z][A-Za-z0-9_]*$/;

// Mermaid treats these words as keywords, in any letter case, so they cannot be used as names.
const RESERVED_FOR_ENTITIES =
  /^(erDiagram|title|accTitle|accDescr|direction|style|classDef|class|subgraph|end|one|many|only|zero|to|optionally|u)$/i;
const RESERVED_FOR_ATTRIBUTES = /^(PK|FK|UK)$/i;

export function toMermaid(model: Model): string {
  const ids = entityIds(model.entityTypes);
  const lines = [
    ...model.entityTypes.flatMap((type) => entityLines(type, ids.get(type)!)),
    ...model.relationships.map((relationship) => relationshipLine(relationship, ids)),
    ...model.entityTypes.flatMap((type) =>
      type.baseType ? [`${ids.get(type.baseType)} ||--o| ${ids.get(type)} : "is a"`] : [],
    ),
  ];
  return ['erDiagram', ...lines.map((line) => `  ${line}`)].join('\n');
}

/**
 * Gives each type a Mermaid id. If Mermaid would misread the type's name, the id is generated and the name is
 * shown as a label.
 */
function entityIds(types: readonly EntityType[]): Map<EntityType, string> {
  const isPlain = (name: string): boolean =>
    PLAIN_WORD.test(name) && !RESERVED_FOR_ENTITIES.test(name) && !/direction$/i.test(name);
  const taken = new Set(namesOf(types));
  const ids = types.map((type, position) => {
    if (isPlain(type.name)) return [type, type.name] as const;
    const id = firstFreeName(`entity${position + 1}_`, (candidate) => taken.has(candidate));
    return [type, id] as const;
  });
  return new Map(ids);
}

function entityLines(type: EntityType, id: string): string[] {
  const label = id === type.name ? '' : `[${quotedText(type.name)}]`;
  const attributes = declaredBy(type, 'properties').map((property) => `  ${attribute(type, property)}`);
  return [`${id}${label} {`, ...attributes, '}'];
}

function attribute(type: EntityType, property: Property): string {
  const { name } = property;
  const isPlain = PLAIN_WORD.test(name) && !RESERVED_FOR_ATTRIBUTES.test(name);
  const isPrimary = type.primaryKey.includes(property);
  const roles = [isPrimary && 'PK', property.isForeignKey && 'FK', property.isKey && !isPrimary && 'UK'];
  const word = isPlain ? name : `_${name.replace(/\W/g, '_')}`;
  const parts = [
    property.isArray ? `${property.type}[]` : property.type,
    word,
    roles.filter(Boolean).join(', '),
    isPlain ? '' : quotedText(name),
  ];
  return parts.filter(Boolean).join(' ');
}

function relationshipLine(relationship: Relationship, ids: ReadonlyMap<EntityType, string>): string {
  const { principal, dependent, foreignKey, dependentToPrincipal, principalToDependent } = relationship;
  const principalEnd = relationship.isRequired ? '||' : '|o';
  const dependentEnd = relationship.kind === 'one-to-one' ? 'o|' : 'o{';
  const navigations = namesOf(
    [principalToDependent, dependentToPrincipal].filter((navigation) => navigation !== undefined),
  );
  const label = navigations.length > 0 ? navigations.join(' / ') : namesOf(foreignKey).join(', ');
  return `${ids.get(principal)} ${principalEnd}--${dependentEnd} ${ids.get(dependent)} : ${quotedText(label)}`;
}

/** Every character that could mean something to Mermaid, Markdown or HTML becomes a character code. */
function quotedText(text: string): string {
  const toCode = (character: string): string => `#${character.codePointAt(0)};`;
  const escaped = text.replace(/[^\p{L}\p{N} ,./]/gu, toCode).replace(/(?<=direction) /gi, toCode);
  return `"${escaped}"`;
}
