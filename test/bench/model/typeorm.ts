import {
  Column,
  DataSource,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { sampleModel, SCALARS, type Shape } from './shape';

class MetadataOnly extends DataSource {
  async build(entities: Shape['classes']) {
    this.setOptions({ entities });
    await this.buildMetadatas();
    return this.entityMetadatas;
  }
}

export function sample({ size }: { size: number }) {
  // Made beforehand, so that loading the driver is not timed.
  const source = new MetadataOnly({ type: 'better-sqlite3', database: ':memory:' });

  function build({ classes, references, manyToManys }: Shape) {
    for (const entityClass of classes) {
      PrimaryGeneratedColumn()(entityClass.prototype, 'id');
      for (const name of SCALARS) Column('text')(entityClass.prototype, name);
      Entity()(entityClass);
    }
    for (const { from, to, name, inverse } of references) {
      ManyToOne(() => to, inverse, { nullable: false })(from.prototype, name);
      OneToMany(() => from, name)(to.prototype, inverse);
    }
    for (const { from, to, name, inverse } of manyToManys) {
      ManyToMany(() => to, inverse)(from.prototype, name);
      JoinTable()(from.prototype, name);
      ManyToMany(() => from, name)(to.prototype, inverse);
    }
    return source.build(classes);
  }

  return sampleModel(size, build, (tables) => [
    tables.length,
    tables.flatMap(({ foreignKeys }) => foreignKeys).length,
  ]);
}
