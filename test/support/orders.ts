import { buildModel, Entity, Index, Key, Navigation, OnUpdate, Property, Required, type Ref } from 'relata';

export const STATES = ['new', 'paid', 'a\\b', "it's", 'sent'];

@Entity({ comment: "Those who buy; it's a \\ table" })
export class Buyer {
  @Key() id!: number;
  @Property({ type: 'string', maxLength: 40, comment: 'Où écrire' }) email?: string;
  @Property({ values: STATES, enumType: 'order state' }) lastState?: string;
}

@Index([{ property: 'at', descending: true }, 'state'])
export class Order {
  @Key() id!: number;
  @Property({ type: 'int' }) at?: number;
  @Required()
  @Property({ values: STATES, enumType: 'order state', maxLength: 5, default: 'new' })
  state!: string;
  @Property({ values: STATES, enumType: 'order state', array: true }) history?: string[];
  @OnUpdate('Cascade') @Navigation(() => Buyer) buyer?: Ref<Buyer>;
}

export const COLLATIONS = { sqlite: 'NOCASE', postgres: 'C', mysql: 'utf8mb4_bin' };

/** A model that has each setting of real schemas which the database has. */
export function ordersOn(dialect: keyof typeof COLLATIONS, hasExpressions = true) {
  return buildModel({
    entities: [Order],
    configure(builder) {
      const [buyer, order] = [builder.entity(Buyer), builder.entity(Order)];
      buyer.property('email').hasCollation(COLLATIONS[dialect]);
      if (hasExpressions) buyer.hasIndex({ sql: 'lower(email)' }).isUnique();
      if (dialect === 'mysql') buyer.hasIndex('email').hasMethod('FULLTEXT');
      else order.hasOne('buyer').withMany().isDeferrable('deferred');
      if (dialect !== 'postgres') return;
      order.hasIndex('history').hasMethod('gin');
      buyer.hasIndex({ property: 'email', operatorClass: 'text_pattern_ops' });
    },
  });
}
