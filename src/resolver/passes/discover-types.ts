import type { MemberSettings, OwnershipFacts, Settings, TypeFacts } from '../../declare';
import { groupBy } from '../../util/collections';
import { lineageOf, type EntityClass } from '../../util/entity-class';
import { byName } from '../../util/text';
import type { TypeDraft } from '../drafts';
import { callTarget, isNavigation } from '../navigation-target';
import {
  classesShareName,
  classHasNoName,
  mistakeIn,
  ownedClassHasNoOwner,
  ownedClassIsConfigured,
} from '../problems/types';
import type { Resolution } from '../resolution';
import { isOwnedClass, newTypeOfClass } from '../type-drafts';

/**
 * Finds the model's classes: those that were listed or configured, and every class that their navigations
 * lead to.
 */
export function discoverTypes(resolution: Resolution): void {
  const { declarations } = resolution;
  const discovery = new TypeDiscovery(resolution);
  const [owned, entities] = partitionOwned(resolution, declarations.entities);
  for (const entityClass of entities) discovery.reach(entityClass);
  discovery.followNavigations();

  resolution.types = [...resolution.typesByClass.values()].sort(byName);
  const classes = [...resolution.types, ...discovery.ownedTypes.values()];
  reportNames(resolution, classes);
  reportMistakes(resolution, classes);
  for (const ownedClass of owned) {
    if (declarations.configuredClasses.has(ownedClass)) resolution.report(ownedClassIsConfigured(ownedClass));
    else if (!discovery.ownedTypes.has(ownedClass) && entities.length === 0) {
      resolution.report(ownedClassHasNoOwner(ownedClass));
    }
  }
}

class TypeDiscovery {
  /**
   * A temporary draft for each owned class. `mapMembers` makes the real owned types, one for each navigation.
   */
  readonly ownedTypes = new Map<EntityClass, TypeDraft>();
  readonly #pending: TypeDraft[] = [];
  readonly #seenOwnerships = new Set<EntityClass | OwnershipFacts>();

  constructor(private readonly resolution: Resolution) {}

  reach(entityClass: EntityClass, ownership?: OwnershipFacts): void {
    const { declarations, typesByClass } = this.resolution;
    if (typesByClass.has(entityClass)) return;
    if (isOwnedClass(declarations, entityClass)) {
      this.#reachOwned(entityClass, ownership);
      return;
    }
    const type = newTypeOfClass(declarations, entityClass);
    typesByClass.set(entityClass, type);
    this.#pending.push(type);
  }

  followNavigations(): void {
    const follow = (settings: Settings<MemberSettings>): void => this.#followNavigation(settings);
    for (const type of this.#pending) {
      type.declared.forEach(follow);
      for (const facts of type.facts) this.#followStatements(facts);
    }
  }

  #followNavigation(settings: Settings<MemberSettings>): void {
    if (!isNavigation(settings) || settings.isIgnored?.value) return;
    const targetClass = callTarget(settings.target!.value).class;
    if (targetClass) this.reach(targetClass, settings.ownership?.value);
  }

  #reachOwned(ownedClass: EntityClass, ownership: OwnershipFacts | undefined): void {
    if (this.#seenOwnerships.has(ownership ?? ownedClass)) return;
    this.#seenOwnerships.add(ownership ?? ownedClass);
    const type = newTypeOfClass(this.resolution.declarations, ownedClass, ownership?.facts);
    this.ownedTypes.set(ownedClass, type);
    this.#pending.push(type);
  }

  #followStatements(facts: TypeFacts): void {
    for (const { target, joins } of facts.statements) {
      if (target) this.reach(target);
      for (const join of joins) {
        if (!join.entityClass) this.#followStatements(join.facts);
      }
    }
  }
}

function partitionOwned(
  { declarations }: Resolution,
  classes: readonly EntityClass[],
): [EntityClass[], EntityClass[]] {
  const byOwned = groupBy(classes, (entityClass) => isOwnedClass(declarations, entityClass));
  return [byOwned.get(true) ?? [], byOwned.get(false) ?? []];
}

function reportNames(resolution: Resolution, types: readonly TypeDraft[]): void {
  groupBy(types, (type) => type.name).forEach((namesakes, name) => {
    if (name === '') resolution.report(classHasNoName(), ...namesakes);
    else if (namesakes.length > 1) resolution.report(classesShareName(name, namesakes.length), ...namesakes);
  });
}

/**
 * Reports the mistakes that were recorded by decorators and fluent calls, each under the class that it was
 * made on.
 */
function reportMistakes(resolution: Resolution, types: readonly TypeDraft[]): void {
  for (const type of types) {
    if (type.facts.every((facts) => facts.mistakes.length === 0)) continue;
    for (const ancestor of lineageOf(type.class!)) {
      const name =
        ancestor === type.class ? type.name : (resolution.typesByClass.get(ancestor) ?? ancestor).name;
      const mistakes = resolution.declarations.factsOf(ancestor).flatMap((facts) => facts.mistakes);
      for (const mistake of mistakes) resolution.report(mistakeIn(name, mistake), type);
    }
  }
}
