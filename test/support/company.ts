import { buildModel, Key, Navigation, Owned, Property, Required, Version, type Ref } from 'relata';
import { make } from './objects';

@Owned()
export class Point {
  @Property({ type: 'int' }) x?: number | null;
}

@Owned()
export class Address {
  @Property() city?: string;
  @Navigation(() => Point) point?: Point | null;
}

@Owned()
export class Phone {
  @Required() digits!: string;
}

export class Team {
  @Key() id!: number;
  @Property() name?: string;
  @Version() version!: number;
  @Navigation(() => Address) address?: Address | null;
  @Navigation(() => [Phone]) phones: Phone[] = [];
  @Navigation(() => [Member]) members: Member[] = [];
}

export class Member {
  @Key() id!: number;
  @Property() name?: string;
  @Navigation(() => Team) team?: Team | null;
  @Property({ type: 'int' }) bossId?: number | null;
  @Navigation(() => Member) boss?: Member | null;
  @Navigation(() => [Member]) reports: Member[] = [];
  @Navigation(() => [Member]) follows: Member[] = [];
  @Navigation(() => [Member]) fans: Member[] = [];
  @Navigation(() => [Paper]) papers: Paper[] = [];
}

export class Paper {
  @Key() id!: number;
  @Property() title?: string;
  @Required() authorId!: number;
  @Navigation(() => Member) author!: Ref<Member>;
}

export class Bill extends Paper {
  @Navigation(() => Team) payer?: Team | null;
}

export class Letter extends Paper {}

export const company = buildModel({
  entities: [Team, Member, Paper, Bill, Letter],
  configure(builder) {
    builder.entity(Member).hasOne('boss').withMany('reports').hasForeignKey('bossId');
    builder.entity(Member).hasMany('follows').withMany('fans');
  },
});

/** Team 1 has members 1 to 3. Member 1 is the others' boss, and has bill 1 and letter 2. Member 2 follows 1, and has letter 3. */
export function twoTeams() {
  const payer = make(Team, { id: 2 });
  const boss = make(Member, { id: 1, papers: [make(Bill, { id: 1, payer }), make(Letter, { id: 2 })] });
  const members = [
    boss,
    make(Member, { id: 2, name: 'Bob', boss, follows: [boss], papers: [make(Letter, { id: 3 })] }),
    make(Member, { id: 3, boss }),
  ];
  const address = make(Address, { city: 'Oslo', point: make(Point, { x: 1 }) });
  const phones = ['1', '2'].map((digits) => make(Phone, { digits }));
  return [make(Team, { id: 1, name: 'first', address, phones, members }), payer];
}
