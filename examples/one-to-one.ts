import { buildModel, Key, Navigation, Property, Required, type Ref } from 'relata';

class User {
  @Key() id!: number;
  @Navigation(() => Profile) profile?: Ref<Profile>;
}

// It has the property that is named like a foreign key, so it is the dependent.
class Profile {
  @Key() id!: number;
  @Property() biography?: string;
  @Required() userId!: number;
  @Navigation(() => User) user!: Ref<User>;
}

console.log(buildModel({ entities: [User] }).toDebugString());
