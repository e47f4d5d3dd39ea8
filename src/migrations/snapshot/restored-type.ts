import type {
  CheckConstraint,
  EntityType,
  Index,
  Key,
  Navigation,
  Property,
  Relationship,
  SkipNavigation,
} from '../../model/model';
import type { TypeSnapshot } from './snapshot';

/** Thrown if a snapshot names something that it does not have. */
export class BrokenSnapshot extends Error {}

/** An entity type that was read from a snapshot. It has no class. `restoreModel` fills in its lists. */
export class RestoredType implements EntityType {
  readonly name: string;
  readonly class = undefined;
  readonly table: string;
  readonly schema: string | undefined;
  readonly isView = false;
  readonly isKeyless: boolean;
  readonly isAbstract: boolean;
  readonly isJoinEntity: boolean;
  readonly isOwned: boolean;
  readonly sharesOwnerTable: boolean;
  readonly discriminatorValue: string | number | undefined;
  readonly rootType: RestoredType;

  readonly derivedTypes: EntityType[] = [];
  discriminator: Property | undefined;
  ownership: Relationship | undefined;
  properties: Property[] = [];
  primaryKey: readonly Property[] = [];
  keys: Key[] = [];
  indexes: Index[] = [];
  checkConstraints: CheckConstraint[] = [];
  navigations: Navigation[] = [];
  skipNavigations: SkipNavigation[] = [];
  relationships: Relationship[] = [];
  referencingRelationships: Relationship[] = [];
  seedRows: Readonly<Record<string, unknown>>[] = [];

  constructor(
    readonly snapshot: TypeSnapshot,
    readonly baseType: RestoredType | undefined,
  ) {
    this.name = snapshot.name;
    this.table = snapshot.table;
    this.schema = snapshot.schema;
    this.isKeyless = baseType?.isKeyless ?? !snapshot.keys?.length;
    this.isAbstract = snapshot.isAbstract ?? false;
    this.isJoinEntity = snapshot.isJoinEntity ?? false;
    this.isOwned = snapshot.relationships?.some(({ isOwnership }) => isOwnership) ?? false;
    this.sharesOwnerTable = snapshot.sharesOwnerTable ?? false;
    this.discriminatorValue = snapshot.discriminatorValue;
    this.rootType = baseType?.rootType ?? this;
    baseType?.derivedTypes.push(this);
  }

  property(name: string): Property {
    return this.findProperty(name) ?? this.#refuse(name);
  }

  navigation(name: string): Navigation {
    return this.findNavigation(name) ?? this.#refuse(name);
  }

  skipNavigation(name: string): SkipNavigation {
    return this.findSkipNavigation(name) ?? this.#refuse(name);
  }

  findProperty(name: string): Property | undefined {
    return this.properties.find((property) => property.name === name);
  }

  findNavigation(name: string): Navigation | undefined {
    return this.navigations.find((navigation) => navigation.name === name);
  }

  findSkipNavigation(name: string): SkipNavigation | undefined {
    return this.skipNavigations.find((navigation) => navigation.name === name);
  }

  #refuse(name: string): never {
    throw new BrokenSnapshot(`${this.name}.${name} is used, but is not there`);
  }
}
