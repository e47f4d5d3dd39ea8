import { buildModel, Key, Navigation, Property, type Ref } from 'relata';

class Car {
  @Key() state!: string;
  @Key() plate!: string;
  @Property() vin!: string;
}

// Its foreign key is found by name: `car` followed by each part of Car's key gives carState and carPlate.
class Ticket {
  @Key() id!: number;
  @Property() carState?: string;
  @Property() carPlate?: string;
  @Navigation(() => Car) car?: Ref<Car>;
}

class Recall {
  @Key() id!: number;
  @Property() vin!: string;
  @Navigation(() => Car) car!: Ref<Car>;
}

const model = buildModel({
  entities: [Ticket],
  configure(builder) {
    builder.entity(Recall).hasOne('car').withMany().hasForeignKey('vin').hasPrincipalKey('vin').isRequired();
  },
});

console.log(model.toDebugString());
