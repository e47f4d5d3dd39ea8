import {
  isBetweenRows,
  isKindOf,
  ownColumnsOf,
  withDerivedTypes,
  type EntityType,
  type Property,
} from '../../model';
import type { Link } from './links';
import type { Matching } from './matching';
import { relationshipsUsing } from './names';

// What the rows that exist already will and will not have, in the new model's terms.

/** The old link whose pairs become the rows of a new join table. */
export function linkMovedInto(matching: Matching, join: EntityType): Link | undefined {
  const link = matching.types.oldOf(join) ? undefined : matching.newLinks.through(join);
  return link && matching.oldLinkOf(link);
}

/** Whether the database may hold rows, or owned objects, of a new type. */
export function mayHaveRows(matching: Matching, type: EntityType): boolean {
  const { types, tables, properties } = matching;
  if (withDerivedTypes(type).some((each) => types.oldOf(each)) || linkMovedInto(matching, type)) return true;
  // The rows of a table that had no discriminator may be filled with any class.
  if (classIsUnknown(matching, type.rootType) && tables.oldOf(type.rootType)) return type === type.rootType;
  const { ownership, sharesOwnerTable } = type;
  if (!ownership) return false;
  if (ownColumnsOf(type).some((property) => properties.oldOf(property))) return true;
  return (
    sharesOwnerTable &&
    ownership.principalToDependent!.isRequired &&
    mayHaveRows(matching, ownership.principal)
  );
}

/** Whether a table becomes a hierarchy in which the class of its rows is abstract, or is gone. */
function classIsUnknown({ tables, types }: Matching, root: EntityType): boolean {
  const old = tables.oldOf(root);
  return old !== undefined && !old.discriminator && (types.newOf(old)?.isAbstract ?? true);
}

/** Whether a property is required in rows that may have no value for it, and relata has none to give them. */
export function lacksValues(matching: Matching, property: Property): boolean {
  const { declaringType: type } = property;
  const old = matching.properties.oldOf(property);
  if (property.isNullable || property.computedColumnSql !== undefined) return false;
  if (old) return (old.isNullable || reachesMoreRows(matching, old, property)) && mayHaveRows(matching, type);
  if (!mayHaveRows(matching, type)) return false;
  if (property === type.discriminator) {
    return classIsUnknown(matching, type) && !matching.tables.oldOf(type)?.discriminator;
  }
  if (property.isForeignKey) {
    const kept = relationshipsUsing(property).filter(
      (each) => each.isOwnership || matching.oldLinkOf(matching.newLinks.of(each)),
    );
    if (kept.length > 0) {
      return !kept.some((each) => each.isOwnership || matching.oldRelationshipOf(each)?.isRequired);
    }
    const join = linkMovedInto(matching, type) && matching.newLinks.through(type);
    if (join?.ends.some(({ reference }) => reference!.foreignKey.includes(property))) return false;
  }
  const hasDefault = property.defaultSql !== undefined || (property.defaultValue ?? null) !== null;
  return !hasDefault && !property.isRowVersion && (property.generation ?? 'default') === 'default';
}

/** Whether more classes have the property than before, or the owned object that holds it has become required. */
function reachesMoreRows(matching: Matching, before: Property, after: Property): boolean {
  const [oldType, newType] = [before.declaringType, after.declaringType];
  const oldObject = optionalObjectOf(oldType);
  if (oldObject && (matching.types.newOf(oldObject) ?? null) !== optionalObjectOf(newType)) return true;
  if (!newType.isOwned && newType.derivedTypes.length === 0) return false;
  return withDerivedTypes(entityOf(newType)).some((type) => {
    const old = matching.types.oldOf(type);
    return old !== undefined && !old.isAbstract && !old.isOwned && !isKindOf(old, entityOf(oldType));
  });
}

/** The nearest owned object, from this type outwards, that an owner may lack. */
function optionalObjectOf(type: EntityType): EntityType | undefined {
  if (!type.ownership) return undefined;
  return type.ownership.principalToDependent!.isRequired ? optionalObjectOf(type.ownership.principal) : type;
}

function entityOf(type: EntityType): EntityType {
  return type.ownership ? entityOf(type.ownership.principal) : type;
}

/** Whether a link now allows only one principal for a row that may have several. */
export function narrowsToOne(matching: Matching, link: Link): boolean {
  if (!link.relationship) return false;
  const old = matching.ends.oldOf(link.ends[0]);
  if (!old) return false;
  const { relationship } = old.link;
  if (link.relationship.isOwnership) {
    return relationship?.kind === 'one-to-many' && link.relationship.kind === 'one-to-one';
  }
  return !relationship || (old.reference !== undefined && relationship.kind === 'one-to-many');
}

/** Whether the values of an old foreign key property live on, as links in another form or under another key. */
export function isKeptAsLink(matching: Matching, property: Property): boolean {
  return relationshipsUsing(property).some(
    (each) => !isBetweenRows(each) || matching.newLinkOf(matching.oldLinks.of(each)) !== undefined,
  );
}
