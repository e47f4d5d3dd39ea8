import { buildModel, Entity, InverseProperty, Key, Navigation, Property, Required } from 'relata';
import { sampleModel, SCALARS, type Relation, type Shape } from './shape';

export async function sample({ size, rules }: { size: number; rules?: boolean }) {
  const validator = rules ? await import('class-validator') : undefined;

  function relate({ from, to, name, inverse }: Relation, isManyToMany: boolean) {
    Navigation(() => (isManyToMany ? [to] : to))(from.prototype, name);
    InverseProperty(inverse)(from.prototype, name);
    if (!isManyToMany) Required()(from.prototype, name);
    Navigation(() => [from])(to.prototype, inverse);
  }

  function build({ classes, references, manyToManys }: Shape) {
    for (const entityClass of classes) {
      Key()(entityClass.prototype, 'id');
      Property({ type: 'int' })(entityClass.prototype, 'id');
      for (const name of SCALARS)
        (validator?.MaxLength(50) ?? Property({ type: 'string' }))(entityClass.prototype, name);
      Entity()(entityClass);
    }
    for (const relation of references) relate(relation, false);
    for (const relation of manyToManys) relate(relation, true);
    return buildModel({ entities: classes });
  }

  return sampleModel(size, build, ({ entityTypes, relationships }) => [
    entityTypes.length,
    relationships.length,
  ]);
}
