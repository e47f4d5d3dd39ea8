import { gather, groupBy } from '../../util/collections';
import { lowerFirst } from '../../util/text';
import type { PropertyDraft, TypeDraft } from '../drafts';
import { columnsShareName } from '../problems/names';
import type { Resolution } from '../resolution';
import { isInline, tableOwnerOf } from '../type-drafts';

/**
 * A column is named after its property. A column of an owned reference is named `<navigation>_<property>`. If
 * two subclasses have members of the same name, their columns are named `<entity>_<member>`.
 */
export function nameColumns(resolution: Resolution): void {
  for (const types of groupBy(resolution.types, tableOwnerOf).values()) {
    if (types.length === 1) {
      nameColumnsOfOneType(resolution, types[0]!);
      continue;
    }
    const properties = gather(types, (type) => type.properties);
    const withOwnColumn = properties.filter((property) => !sharesOwnersColumn(property));
    nameOwnColumns(
      resolution,
      withOwnColumn,
      types.some((type) => type.base),
    );
    for (const property of properties) property.column ||= property.references!.column;
    reportSharedColumns(resolution, withOwnColumn);
  }
}

/** Most tables hold one type. If its columns have the names of its members, they are known to differ. */
function nameColumnsOfOneType(resolution: Resolution, { properties, members }: TypeDraft): void {
  let mayClash = members.hasCaseTwins;
  properties.forEach((property) => {
    property.column = property.settings.column?.value ?? resolution.nameInDatabase('column', property.name);
    mayClash ||= property.column !== property.name;
  });
  if (mayClash) reportSharedColumns(resolution, properties);
}

/**
 * An owned reference that is stored in its owner's table has no key column of its own: it uses the owner's.
 */
function sharesOwnersColumn(property: PropertyDraft): boolean {
  const type = property.declaringType;
  return isInline(type) && (type.ownedThrough!.relationship?.foreignKey.includes(property) ?? false);
}

function nameOwnColumns(
  resolution: Resolution,
  properties: readonly PropertyDraft[],
  hasSubclasses: boolean,
): void {
  const unnamed = properties.filter((property) => !property.settings.column);
  const namesakes = hasSubclasses
    ? groupBy(unnamed, (property) => pathOf(property).toLowerCase())
    : undefined;
  for (const property of properties) {
    const path = pathOf(property);
    const entity = entityOf(property.declaringType);
    const isShared = entity.base && (namesakes?.get(path.toLowerCase())?.length ?? 0) > 1;
    const name = isShared ? `${lowerFirst(entity.name)}_${path}` : path;
    property.column = property.settings.column?.value ?? resolution.nameInDatabase('column', name);
  }
}

function pathOf({ name, declaringType }: PropertyDraft): string {
  let path = name;
  for (let type = declaringType; isInline(type); type = type.ownedThrough!.declaringType) {
    path = `${type.ownedThrough!.name}_${path}`;
  }
  return path;
}

/**
 * The entity whose rows hold this type's values: the type itself or, for an owned reference in its owner's
 * table, the owner.
 */
function entityOf(type: TypeDraft): TypeDraft {
  let current = type;
  while (isInline(current)) current = current.ownedThrough!.declaringType;
  return current;
}

function reportSharedColumns(resolution: Resolution, properties: readonly PropertyDraft[]): void {
  const seen = new Map<string, PropertyDraft>();
  for (const property of properties) {
    const column = property.column.toLowerCase();
    const rival = seen.get(column);
    if (rival) resolution.report(columnsShareName(property, rival), property.declaringType);
    else seen.set(column, property);
  }
}
