import { groupBy } from '../../util/collections';
import { isClass, type EntityClass } from '../../util/entity-class';
import { classOf } from '../../util/members';
import { didYouMean } from '../../util/nearest-name';
import { listed, namesOf, shown } from '../../util/text';
import { isObject } from '../../util/type-guards';
import { diagnostic, ModelError } from '../diagnostic';
import type { EntityType } from '../model';

/** Finds a model's types by class or by name. */
export class TypeIndex {
  readonly #byName: ReadonlyMap<unknown, EntityType>;
  readonly #byClass: ReadonlyMap<unknown, EntityType[]>;

  constructor(types: readonly EntityType[]) {
    this.#byName = new Map(types.map((type) => [type.name, type]));
    this.#byClass = groupBy(
      types.filter((type) => type.class),
      (type) => type.class,
    );
  }

  find(classOrName: EntityClass | string): EntityType | undefined {
    if (typeof classOrName === 'string') return this.#byName.get(classOrName);
    const types = this.#byClass.get(classOrName);
    return types?.length === 1 ? types[0] : undefined;
  }

  get(classOrName: EntityClass | string): EntityType {
    const type = this.find(classOrName);
    if (type) return type;
    const name = typeof classOrName === 'string' ? classOrName : shown(classOrName);
    throw new ModelError([diagnostic('unknown-entity', name, undefined, this.#whyNot(classOrName, name))]);
  }

  typeOf(entity: unknown): EntityType {
    if (isObject(entity)) return this.get((classOf(entity) ?? Object) as EntityClass);
    const advice = isClass(entity) ? ' For a class, call entityType().' : '';
    const message = `entityTypeOf() takes an entity, not ${shown(entity)}.${advice}`;
    throw new ModelError([diagnostic('invalid-argument', undefined, undefined, message)]);
  }

  #whyNot(classOrName: unknown, name: string): string {
    const uses = this.#byClass.get(classOrName);
    if (uses) {
      return `${name} is owned in several places: ${listed(namesOf(uses))}. Pass one of those names, or use the target of the owner's navigation.`;
    }
    if (this.#byName.has(name)) {
      return `The model's ${name} is a different class with the same name. If the file was loaded twice or reloaded, build the model again.`;
    }
    if (typeof classOrName === 'function' && (name === 'Array' || name === 'Object')) {
      return `${name} is not in the model. An entity must be an instance of an entity class, and not an array or a plain object.`;
    }
    const suggestion = didYouMean(name, this.#byName.keys() as Iterable<string>);
    return `${name} is not in the model.${suggestion} To add a class, list it in entities or mark it @Entity().`;
  }
}
