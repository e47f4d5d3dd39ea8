import {
  Entity,
  ManyToMany,
  ManyToOne,
  MikroORM,
  OneToMany,
  PrimaryKey,
  Property,
} from '@mikro-orm/better-sqlite';
import { sampleModel, SCALARS, type Shape } from './shape';

function build({ classes, references, manyToManys }: Shape) {
  for (const entityClass of classes) {
    PrimaryKey({ type: 'integer' })(entityClass.prototype, 'id');
    for (const name of SCALARS) Property({ type: 'text' })(entityClass.prototype, name);
    Entity()(entityClass);
  }
  for (const { from, to, name, inverse } of references) {
    ManyToOne({ entity: () => to, inversedBy: inverse })(from.prototype, name);
    OneToMany({ entity: () => from, mappedBy: name })(to.prototype, inverse);
  }
  for (const { from, to, name, inverse } of manyToManys) {
    ManyToMany({ entity: () => to, inversedBy: inverse, owner: true })(from.prototype, name);
    ManyToMany({ entity: () => from, mappedBy: name })(to.prototype, inverse);
  }
  return MikroORM.initSync({ entities: classes, dbName: ':memory:', connect: false });
}

export function sample({ size }: { size: number }) {
  return sampleModel(size, build, (orm) => {
    const tables = Object.values(orm.getMetadata().getAll());
    return [
      tables.length,
      tables.flatMap(({ relations }) => relations.filter(({ kind }) => kind === 'm:1')).length,
    ];
  });
}
