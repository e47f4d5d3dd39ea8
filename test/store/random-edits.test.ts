import fc from 'fast-check';
import { buildModel, Key, Navigation, Owned, Property, Required, type Ref } from 'relata';
import type { Session } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { errorOf, make, times } from '../support/objects';

@Owned()
class Step {
  @Property() text!: string;
}

class Team {
  @Key() id!: number;
  @Property() name!: string;
  @Navigation(() => [Task]) tasks: Task[] = [];
}

class Task {
  @Key() id!: number;
  @Property() name!: string;
  @Property({ type: 'int' }) size?: number | null;
  @Required() teamId!: number;
  @Navigation(() => Team) team!: Team;
  @Navigation(() => Task) parent?: Task | null;
  @Navigation(() => [Task]) children: Task[] = [];
  @Navigation(() => [Label]) labels: Label[] = [];
  @Navigation(() => Badge) badge?: Ref<Badge> | null;
  @Navigation(() => [Step]) steps: Step[] = [];
}

class Label {
  @Key() @Property({ type: 'uuid' }) id!: string;
  @Property() name!: string;
  @Navigation(() => [Task]) tasks: Set<Task> = new Set();
}

class Badge {
  @Key() id!: number;
  @Property() name!: string;
  @Property() taskId?: number;
  @Navigation(() => Task) task?: Task | null;
}

const model = buildModel({ entities: [Team] });

async function loadAll(session: Session) {
  return {
    teams: await session.findMany(Team),
    tasks: await session.findMany(Task, { include: ['labels'] }),
    labels: await session.findMany(Label),
    badges: await session.findMany(Badge),
  };
}

type World = Awaited<ReturnType<typeof loadAll>>;

/** The objects that an edit works on. */
interface Picked {
  session: Session;
  world: World;
  team: Team;
  task: Task;
  other: Task;
  label: Label;
  badge: Badge;
  name: string;
}

const without = <T>(items: T[], item: T) => items.filter((each) => each !== item);
const noting = <T>(list: T[], item: T) => list[list.push(item) - 1]!;

/** `remove` refuses a new object that no fix-up has found yet, because it has no key to attach it by. */
function removeIfTracked(session: Session, entity: object) {
  if (session.entry(entity).state !== 'detached') session.remove(entity);
}

const EDITS: Record<string, (picked: Picked) => unknown> = {
  resize: ({ task, name }) => (task.size = task.size ? null : name.length),
  moveByReference: ({ task, team }) => (task.team = team),
  moveByKey: ({ task, team }) => team.id && (task.teamId = team.id),
  moveByCollection: ({ task, team }) => team.tasks.includes(task) || team.tasks.push(task),
  orphan: ({ task, team }) => (team.tasks = without(team.tasks, task)),
  moveToNewTeam: ({ world, task, name }) => (task.team = noting(world.teams, make(Team, { name }))),
  addTask: ({ world, team, other, name }) =>
    team.tasks.push(noting(world.tasks, make(Task, { name, parent: other }))),
  reparent: ({ task, other }) => (task.parent = other),
  unparent: ({ task, other }) => (other.children = without(other.children, task)),
  link: ({ task, label }) => label.tasks.add(task),
  unlink: ({ task, label }) => (task.labels = without(task.labels, label)),
  addLabel: ({ world, task, name }) => task.labels.push(noting(world.labels, make(Label, { name }))),
  award: ({ task, badge }) => (task.badge = badge),
  swapBadges: ({ task, other }) => ([task.badge, other.badge] = [other.badge, task.badge]),
  addBadge: ({ world, task, name }) => (task.badge = noting(world.badges, make(Badge, { name }))),
  addStep: ({ task, name }) => task.steps.push(make(Step, { text: name })),
  moveStep: ({ task, other }) => other.steps.push(...task.steps.splice(0, 1)),
  removeTeam: ({ session, team }) => removeIfTracked(session, team),
  removeTask: ({ session, task }) => removeIfTracked(session, task),
  removeLabel: ({ session, label }) => removeIfTracked(session, label),
};

function pictureOf({ teams, tasks, labels, badges }: World) {
  const names = (items: Iterable<{ name: string }>) => [...items].map(({ name }) => name).sort();
  const lines = [
    ...teams.map((team) => [team.name, team.id, names(team.tasks)]),
    ...labels.map((label) => [label.name, label.id, names(label.tasks)]),
    ...badges.map((badge) => [badge.name, badge.id, badge.taskId, badge.task?.name]),
    ...tasks.map((task) => [
      [task.name, task.id, task.size, task.teamId, task.team.name, task.parent?.name, task.badge?.name],
      [names(task.children), names(task.labels), task.steps.map(({ text }) => text).sort()],
    ]),
  ];
  return lines.map((line) => JSON.stringify(line)).sort();
}

function survivorsOf(session: Session, world: World): World {
  const isTracked = (entity: object) => session.entry(entity).state !== 'detached';
  return Object.fromEntries(
    Object.entries(world).map(([kind, list]) => [kind, (list as object[]).filter(isTracked)]),
  ) as World;
}

function seedTeams() {
  const labels = times(3, (n) => make(Label, { name: `label${n}` }));
  const taskOf = (name: string) =>
    make(Task, {
      name,
      labels: labels.slice(1),
      badge: make(Badge, { name: `badge-${name}` }),
      steps: [make(Step, { text: name })],
    });
  return [
    ...labels,
    ...times(3, (n) => make(Team, { name: `team${n}`, tasks: times(2, (m) => taskOf(`task${n}${m}`)) })),
  ];
}

const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(50), fc.nat(50), fc.nat(50), fc.nat(3));
const rounds = fc.array(fc.array(edit, { minLength: 1, maxLength: 14, size: 'max' }), {
  minLength: 1,
  maxLength: 3,
});

/** Edits that pile up may contradict each other. Such a graph must be refused, and refused again on a second try. */
function isRefusedAsContradictory(fixUp: () => unknown) {
  try {
    fixUp();
    return false;
  } catch (error: any) {
    if (error.code !== 'conflicting-edits') throw error;
    expect(errorOf(fixUp).code).toBe('conflicting-edits');
    return true;
  }
}

onDatabases((dialect) => {
  test('after any edits and a save, a fresh session loads what memory holds', async () => {
    const { store, database } = await openStore(dialect, model);
    let savedRounds = 0;
    const property = fc.asyncProperty(rounds, async (allEdits) => {
      await database.run('UPDATE "Task" SET "parentId" = NULL');
      for (const table of ['Badge', 'Team', 'Label']) await database.run(`DELETE FROM "${table}"`);
      const seeding = store.session();
      seeding.add(seedTeams());
      await seeding.save();

      const session = store.session();
      let world = await loadAll(session);
      let count = 0;
      for (const edits of allEdits) {
        for (const [kind, a, b, c, fixUpChance] of edits) {
          const at = <T>(list: T[], position: number) => list[position % list.length]!;
          const { teams, tasks, labels, badges } = world;
          if (Object.values(world).some((list) => list.length === 0)) break;
          const picked = {
            team: at(teams, b),
            task: at(tasks, a),
            other: at(tasks, c),
            label: at(labels, b),
            badge: at(badges, b),
          };
          EDITS[kind]!({ session, world, name: `new${count++}`, ...picked });
          if (fixUpChance === 0 && isRefusedAsContradictory(() => session.detectChanges())) return;
        }
        if (isRefusedAsContradictory(() => session.preview())) return;
        await session.save();
        savedRounds++;
        world = survivorsOf(session, world);
        expect(pictureOf(await loadAll(store.session()))).toEqual(pictureOf(world));
        expect(session.preview()).toEqual([]);
      }
    });
    const numRuns = dialect === 'sqlite' ? 400 : 40;
    await fc.assert(property, { seed: 5, numRuns });
    expect(savedRounds).toBeGreaterThan(numRuns);
  });
});
