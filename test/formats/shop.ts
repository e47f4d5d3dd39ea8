// A model with one of everything that has a stored name or format. The files beside it were made from it.
import {
  buildModel,
  ConcurrencyCheck,
  Entity,
  Index,
  Key,
  Navigation,
  Owned,
  Property,
  Required,
  type Ref,
} from 'relata';

@Owned()
export class Address {
  @Required() city!: string;
}

@Owned()
export class Line {
  @Required() @Property({ type: 'decimal', precision: 10, scale: 2 }) price!: string;
}

@Index(['email'], { unique: true })
export class Customer {
  @Key() @Property({ type: 'uuid' }) id!: string;
  @Property({ maxLength: 80 }) email?: string;
  @Property({ type: 'date' }) born?: string;
  @Property({ type: 'binary' }) photo?: Uint8Array;
  @Property({ type: 'json' }) settings?: object;
  @Navigation(() => [Order]) orders: Order[] = [];
}

export class Order {
  @Key() id!: bigint;
  @ConcurrencyCheck() placedAt!: Date;
  @Required() @Property({ default: false }) isPaid!: boolean;
  @Property() weight?: number;
  @Required() @Navigation(() => Customer) customer!: Ref<Customer>;
  @Required() @Navigation(() => Address) shipping!: Address;
  @Navigation(() => Address) billing?: Address;
  @Navigation(() => [Line]) lines: Line[] = [];
  @Navigation(() => [Label]) labels: Label[] = [];
}

export class GiftOrder extends Order {
  @Required() note!: string;
}

export class RushOrder extends Order {
  @Property({ type: 'int' }) note?: number;
}

@Entity({ schema: 'tagging' })
export class Label {
  @Key() id!: number;
  @Property() text?: string;
  @Navigation(() => [Order]) orders: Order[] = [];
}

export const shop = buildModel({
  entities: [Customer, GiftOrder, RushOrder],
  configure: (model) => model.entity(Label).hasData({ id: 1, text: "it's \\ 新" }),
});
