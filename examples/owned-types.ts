import { buildModel, Key, Navigation, Owned, Property, Required } from 'relata';
import { schemaSql } from 'relata/sql';

@Owned()
class Address {
  @Required() street!: string;
  @Required() city!: string;
}

@Owned()
class Line {
  @Required() product!: string;
  @Property({ type: 'int', default: 1 }) quantity?: number;
}

class Order {
  @Key() id!: number;
  @Required() @Navigation(() => Address) shipping!: Address;
  @Navigation(() => Address) billing?: Address;
  @Navigation(() => [Line]) lines: Line[] = [];
}

console.log(schemaSql(buildModel({ entities: [Order] }), 'sqlite').join(';\n'));
