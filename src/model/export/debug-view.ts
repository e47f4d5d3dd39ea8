import { namesOf, qualified } from '../../util/text';
import { partText } from '../index-parts';
import { declaredBy } from '../members';
import type { EntityType, Index, Model, Navigation, Property, Relationship, SkipNavigation } from '../model';
import { valueJson } from './json';

export function toDebugView(model: Model): string {
  const blocks = model.entityTypes.map(entityTypeBlock);
  const warnings = model.warnings.map(({ code, message }) => `warning [${code}] ${message}`);
  return [...blocks, ...warnings].join('\n\n');
}

function entityTypeBlock(type: EntityType): string {
  const lines = [
    ...declaredBy(type, 'properties').map(propertyLine),
    ...declaredBy(type, 'navigations').map(navigationLine),
    ...declaredBy(type, 'skipNavigations').map(skipNavigationLine),
    ...declaredBy(type, 'keys').map((key) => `${key.isPrimary ? 'primary' : 'alternate'} key ${names(key)}`),
    ...declaredBy(type, 'indexes').map(indexLine),
    ...declaredBy(type, 'checkConstraints').map(({ name, sql }) => `check ${name}: ${sql}`),
    ...declaredBy(type, 'relationships').map(relationshipLine),
  ];
  return [heading(type), ...lines.map((line) => `  ${line}`)].join('\n');
}

function heading(type: EntityType): string {
  const notes = [
    `${type.isView ? 'view' : 'table'} ${type.schema === undefined ? '' : `${type.schema}.`}${type.table}`,
    type.isKeyless && !type.isView && 'no key',
    type.isAbstract && 'abstract',
    type.isJoinEntity && 'join entity',
    type.ownership && `owned by ${type.ownership.principal.name}`,
    type.discriminatorValue !== undefined && `discriminator ${JSON.stringify(type.discriminatorValue)}`,
  ];
  return `${type.name}${type.baseType ? ` extends ${type.baseType.name}` : ''}${inBrackets(notes)}`;
}

export function propertyLine(property: Property): string {
  const { name, type, column, generation, defaultValue, defaultSql, computedColumnSql, values } = property;
  const size = [property.maxLength, property.precision, property.scale].filter((part) => part !== undefined);
  const notes = [
    column !== name && `column ${column}`,
    property.isShadow && 'shadow',
    generation !== undefined && generation !== 'default' && 'generated',
    defaultValue !== undefined && `default ${JSON.stringify(valueJson(property, defaultValue))}`,
    defaultSql !== undefined && `default ${defaultSql}`,
    property.isGeneratedOnUpdate &&
      (computedColumnSql === undefined ? 'generated on add or update' : `computed as ${computedColumnSql}`),
    property.isConcurrencyToken && (property.isRowVersion ? 'row version' : 'concurrency token'),
    values && `values ${values.map((value) => JSON.stringify(value)).join(' | ')}`,
    property.enumType && `enum type ${property.enumType}`,
    property.collation && `collation ${property.collation}`,
  ];
  return `${name}: ${type}${size.length > 0 ? `(${size.join(', ')})` : ''}${property.isArray ? '[]' : ''}${property.isNullable ? '?' : ''}${inBrackets(notes)}`;
}

function indexLine({ isUnique, parts, method, filter }: Index): string {
  const words = [
    isUnique && 'unique',
    method,
    'index',
    parts.map(partText).join(', '),
    filter && `where ${filter}`,
  ];
  return words.filter(Boolean).join(' ');
}

function navigationLine({ name, target, isCollection, inverse }: Navigation): string {
  return `${name}: ${target.name}${isCollection ? '[]' : ''}${inBrackets([inverse && `inverse ${inverse.name}`])}`;
}

function skipNavigationLine({ name, target, inverse, joinEntityType }: SkipNavigation): string {
  return `${name}: ${target.name}[]${inBrackets([inverse && `inverse ${inverse.name}`, `through ${joinEntityType.name}`])}`;
}

function relationshipLine({
  kind,
  foreignKey,
  principal,
  principalKey,
  isRequired,
  deleteBehavior,
  updateBehavior,
  deferral,
}: Relationship): string {
  const notes = [
    kind,
    isRequired ? 'required' : 'optional',
    deleteBehavior,
    updateBehavior && `on update ${updateBehavior}`,
    deferral && `deferrable, ${deferral}`,
  ];
  return `foreign key ${names({ properties: foreignKey })} -> ${qualified(principal, principalKey)}${inBrackets(notes)}`;
}

function names({ properties }: { readonly properties: readonly Property[] }): string {
  return namesOf(properties).join(', ');
}

function inBrackets(notes: readonly (string | false | undefined)[]): string {
  const present = notes.filter(Boolean);
  return present.length > 0 ? ` (${present.join(', ')})` : '';
}
