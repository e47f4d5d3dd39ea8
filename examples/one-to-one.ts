import { buildModel, Key, Navigation, Property, Required, type Ref } from 'relata';

class User {
  @Key() id!: number;
  @Navigation(() => Profile) profile?: Ref<Profile>;
}

// Profile is the dependent, because it has a property that is named like a foreign key (userId).
class Profile {
  @Key() id!: number;
  @Property() biography?: string;
  @Required() userId!: number;
  @Navigation(() => User) user!: Ref<User>;
}

console.log(buildModel({ entities: [User] }).toDebugString());
