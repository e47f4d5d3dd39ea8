import { declaredBy, ownColumnsOf, type EntityType, type Index, type Property } from '../../model';
import { counted, listed, namesOf, shown } from '../../util/text';
import { valueKey } from '../../values/value-key';
import type { Answers } from '../match/answers';
import { isKeptAsLink, lacksValues, narrowsToOne } from '../match/existing-rows';
import { lostPayloadOf } from '../match/join-payload';
import type { Link } from '../match/links';
import type { Matching } from '../match/matching';
import { isType, nameOf, nameOfLink, titleOfAll, type ModelPart } from '../match/names';
import { tagged, type PlannedStep } from '../migration';
import { EMPTY_SNAPSHOT, type Snapshot } from '../snapshot/snapshot';
import { deleteReachSteps } from './delete-reach';
import { hasOtherPrimaryKey, withNavigations } from './questions';
import { typeText } from './type-changes';

const ORDER: readonly PlannedStep['kind'][] = ['rename', 'add', 'change', 'delete-reach', 'drop'];

/** Tells a migration in the model's terms. */
export class StepDescriber {
  readonly steps: PlannedStep[] = [];
  /** The new parts that rows could be in the way of. `noRows` and `fill` may name only these. */
  readonly touched = new Set<ModelPart>();

  constructor(
    private readonly matching: Matching,
    private readonly answers: Answers,
    /** The whole new model, in which to follow a delete beyond its first relationship. */
    snapshot: Snapshot = EMPTY_SNAPSHOT,
  ) {
    for (const type of matching.after.entityTypes) this.#describeType(type);
    for (const link of matching.newLinks.all) this.#describeLink(link);
    for (const type of matching.before.entityTypes) this.#describeDrops(type);
    for (const link of matching.oldLinks.all) this.#describeDroppedLink(link);
    this.steps.push(...deleteReachSteps(matching, snapshot));
    this.steps.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  }

  #add(kind: PlannedStep['kind'], about: string, text: string, ...parts: readonly ModelPart[]): void {
    this.steps.push({ kind, about, text });
    for (const part of parts) this.touched.add(part);
  }

  #describeType(type: EntityType): void {
    const { matching } = this;
    const old = matching.types.oldOf(type);
    const name = nameOf(type);
    if (!old && !type.isJoinEntity) {
      const names = listed(namesOf(ownColumnsOf(type)));
      const base = type.baseType ? `, a subclass of ${type.baseType.name}` : '';
      this.#add('add', name, `Add ${name}${base}${names && `, with ${names}`}.`, type);
    }
    if (old) this.#compareTypes(old, type);
    if (hasOtherPrimaryKey(matching, type)) {
      const key = type.isKeyless
        ? 'no primary key'
        : `the primary key (${namesOf(type.primaryKey).join(', ')})`;
      this.#add('change', name, `Give ${name} ${key}.`, type, ...type.primaryKey);
    }
    for (const property of ownColumnsOf(type)) this.#describeProperty(property, old !== undefined);
    if (old) this.#compareConstraints(old, type);
    if (old) this.#compareSeeds(old, type);
    else if (type.seedRows.length > 0) {
      this.#add('add', name, `Add ${counted(type.seedRows.length, 'seed row')} of ${name}.`);
    }
  }

  #compareTypes(old: EntityType, type: EntityType): void {
    const name = nameOf(type);
    const isRenamed =
      type.ownership && old.ownership
        ? type.ownership.principalToDependent!.name !== old.ownership.principalToDependent!.name
        : old.name !== type.name;
    if (isRenamed) this.#add('rename', nameOf(old), `Rename ${nameOf(old)} to ${name}.`);
    const changes = differences(typeFacts(old, this.matching), typeFacts(type));
    if (changes) this.#add('change', name, `Change ${name}: ${changes}.`, type);
  }

  #describeProperty(property: Property, isOfOldType: boolean): void {
    const { matching } = this;
    const old = matching.properties.oldOf(property);
    const isLacking = lacksValues(matching, property);
    if (!old || isLacking) this.#touch(property);
    if (
      !old &&
      (!isOfOldType || (property.isShadow && property.isForeignKey)) &&
      !this.answers.fills.has(property)
    ) {
      return;
    }
    const name = nameOf(property);
    const fill = this.#fillText(property);
    if (!old) {
      const facts = propertyFacts(property).filter(
        (fact) => !fact.startsWith('no ') && fact !== `column ${property.name}`,
      );
      return this.#add('add', name, `Add ${name}: ${facts.join(', ')}.${fill}`);
    }
    const hasMoved = matching.types.newOf(old.declaringType) !== property.declaringType;
    if (old.name !== property.name || hasMoved) {
      this.#add('rename', nameOf(old), `Rename ${nameOf(old)} to ${name}.`);
    }
    if (isSameProperty(old, property) && !fill) return;
    const oldFacts = propertyFacts(old);
    const facts = propertyFacts(property);
    if (oldFacts.some((fact, position) => position !== COLUMN && fact !== facts[position])) {
      this.#touch(property);
    }
    // A column that follows its property's new name is not worth a step of its own.
    if (old.column === old.name && property.column === property.name) oldFacts[COLUMN] = facts[COLUMN]!;
    const changes = differences(oldFacts, facts);
    if (changes || fill) this.#add('change', name, `Change ${name}${changes && `: ${changes}`}.${fill}`);
  }

  #touch(property: Property): void {
    for (const part of [...withNavigations(property), property.declaringType]) this.touched.add(part);
  }

  #fillText(property: Property): string {
    const answer = this.answers.fills.get(property);
    const fill = answer && tagged(answer);
    if (fill?.kind === 'fill') return ` Rows with no value get ${shown(fill.value)}.`;
    if (fill?.kind !== 'fill with SQL') return '';
    return ` Rows with no value get ${typeof fill.sql === 'string' ? fill.sql : 'the result of SQL'}.`;
  }

  #compareConstraints(old: EntityType, type: EntityType): void {
    const { properties } = this.matching;
    const name = nameOf(type);
    const constraintsOf = (
      each: EntityType,
    ): { kind: string; name: string; properties: readonly Property[] }[] => [
      ...declaredBy(each, 'keys')
        .slice(1)
        .map((key) => ({ ...key, kind: 'key' })),
      ...declaredBy(each, 'indexes').map((index) => ({ ...index, kind: kindOfIndex(index) })),
    ];
    const remaining = constraintsOf(old);
    for (const constraint of constraintsOf(type)) {
      const position = remaining.findIndex(
        (each) =>
          each.kind === constraint.kind &&
          each.properties.length === constraint.properties.length &&
          each.properties.every((property, at) => properties.newOf(property) === constraint.properties[at]),
      );
      const [same] = position < 0 ? [] : remaining.splice(position, 1);
      if (same?.name === constraint.name) continue;
      const about = titleOfAll(constraint.properties);
      if (same) this.#add('rename', about, `Rename the ${same.kind} ${same.name} to ${constraint.name}.`);
      else {
        this.#add('add', about, `Add the ${constraint.kind} ${constraint.name} on ${about}.`);
        for (const property of constraint.properties) this.#touch(property);
      }
    }
    for (const gone of remaining) {
      this.#add('change', titleOfAll(gone.properties), `Remove the ${gone.kind} ${gone.name}.`);
    }

    const [oldChecks, checks] = [old, type].map((each) =>
      declaredBy(each, 'checkConstraints').map((check) => `${check.name} (${check.sql})`),
    );
    for (const check of checks!) {
      if (!oldChecks!.includes(check)) {
        this.#add('add', name, `Add the check ${check} to ${name}.`, type, ...type.properties);
      }
    }
    for (const check of oldChecks!) {
      if (!checks!.includes(check)) this.#add('change', name, `Remove the check ${check} from ${name}.`);
    }
  }

  #compareSeeds(old: EntityType, type: EntityType): void {
    if (old.seedRows.length + type.seedRows.length === 0) return;
    const rowsOf = (
      each: EntityType,
      nameIn: (property: Property) => string | undefined,
    ): Map<string, string> =>
      new Map(
        each.seedRows.map((row) => {
          const values = each.properties.filter(
            (property) => property !== each.discriminator && property.name in row,
          );
          const texts = values.flatMap((property) =>
            nameIn(property) ? `${nameIn(property)}=${String(valueKey(row[property.name]))}` : [],
          );
          return [
            each.primaryKey.map(({ name }) => shown(row[name])).join(', '),
            JSON.stringify(texts.sort()),
          ];
        }),
      );
    const oldRows = rowsOf(old, (property) => this.matching.properties.newOf(property)?.name);
    const rows = rowsOf(type, ({ name }) => name);
    const name = nameOf(type);
    const describe = (kind: PlannedStep['kind'], verb: string, keys: readonly string[]): void => {
      const which = keys.length > 5 ? '' : `: ${keys.map((key) => `(${key})`).join(', ')}`;
      if (keys.length > 0) {
        this.#add(kind, name, `${verb} ${counted(keys.length, 'seed row')} of ${name}${which}.`, type);
      }
    };
    describe(
      'add',
      'Add',
      [...rows.keys()].filter((key) => !oldRows.has(key)),
    );
    describe(
      'change',
      'Update',
      [...rows.keys()].filter((key) => oldRows.has(key) && oldRows.get(key) !== rows.get(key)),
    );
    describe(
      'drop',
      'Delete',
      [...oldRows.keys()].filter((key) => !rows.has(key)),
    );
  }

  #describeLink(link: Link): void {
    const { matching } = this;
    const { relationship, ends, holder } = link;
    const old = matching.oldLinkOf(link);
    const touchAll = (): void => {
      for (const part of [
        holder,
        ...ends.flatMap(({ navigation }) => navigation ?? []),
        ...(relationship?.foreignKey ?? []),
      ]) {
        this.touched.add(part);
      }
    };
    if (!old || narrowsToOne(matching, link)) touchAll();
    if (relationship && (holder.isJoinEntity || (relationship.isOwnership && !old))) return;
    const name = nameOfLink(link);
    if (!old) {
      const facts = linkFacts(link, (each) => each.name).filter(Boolean);
      return this.#add('add', name, `Add ${name}: ${facts.join(', ')}.`);
    }
    if (!relationship?.isOwnership) this.#compareNavigations(link);
    const newName = (each: ModelPart): string =>
      (matching.types.newOf(each as EntityType) ?? matching.properties.newOf(each as Property) ?? each).name;
    const changes = differences(
      linkFacts(old, newName),
      linkFacts(link, (each) => each.name),
    );
    if (!changes) return;
    touchAll();
    this.#add('change', name, `Change ${name}, and keep its links: ${changes}.`);
  }

  #compareNavigations({ ends }: Link): void {
    for (const end of ends) {
      const [old, navigation] = [this.matching.ends.oldOf(end)!.navigation, end.navigation];
      if (old?.name === navigation?.name) continue;
      if (old && navigation) {
        this.#add('rename', nameOf(old), `Rename ${nameOf(old)} to ${nameOf(navigation)}.`);
      } else if (navigation) {
        this.#add('add', nameOf(navigation), `Add the navigation ${nameOf(navigation)}.`);
      } else {
        this.#add('change', nameOf(old!), `Remove the navigation ${nameOf(old!)}. Its relationship stays.`);
      }
    }
  }

  #describeDrops(old: EntityType): void {
    const { matching } = this;
    const name = nameOf(old);
    if (!matching.types.newOf(old) && !old.isJoinEntity) {
      const data = old.isAbstract ? '' : old.isOwned ? ', with its values' : ', with its rows';
      this.#add('drop', name, `Drop ${name}${data}.`);
    }
    // Owned objects and other types' relationships get their steps where they are declared.
    const payload = lostPayloadOf(matching, old).filter(
      (each) => !isType(each) && each.declaringType === old,
    );
    for (const about of payload.map(nameOf)) this.#add('drop', about, `Drop ${about}, with its values.`);
    if (matching.heirsOf(old).length === 0) return;
    for (const property of ownColumnsOf(old)) {
      if (matching.properties.newOf(property) || (property.isShadow && property.isForeignKey)) continue;
      const about = nameOf(property);
      if (isKeptAsLink(matching, property)) {
        this.#add('change', about, `Remove ${about}. Its links are kept.`);
      } else this.#add('drop', about, `Drop ${about}, with its values.`);
    }
  }

  #describeDroppedLink(link: Link): void {
    const { matching } = this;
    const { relationship, holder } = link;
    if (matching.newLinkOf(link) || relationship?.isOwnership) return;
    if (relationship && (holder.isJoinEntity || matching.heirsOf(holder).length === 0)) return;
    const name = nameOfLink(link);
    const keepsValues =
      relationship?.foreignKey.every((each) => matching.properties.newOf(each)) ??
      matching.types.newOf(holder);
    if (keepsValues) {
      this.#add('change', name, `Remove the relationship ${name}. The values of its keys stay.`);
    } else this.#add('drop', name, `Drop ${name}, with its links.`);
  }
}

/** `optional becomes required; no default becomes default 0`. */
function differences(before: readonly string[], after: readonly string[]): string {
  const changed = before.flatMap((fact, position) =>
    fact && after[position] && fact !== after[position] ? `${fact} becomes ${after[position]}` : [],
  );
  return changed.join('; ');
}

/** With a matching, an old type's base goes by its new name. */
function typeFacts(type: EntityType, matching?: Matching): string[] {
  const { schema, table, baseType, discriminatorValue } = type;
  const place = type.sharesOwnerTable
    ? "the owner's table"
    : `table ${schema === undefined ? '' : `${schema}.`}${table}`;
  return [
    baseType ? '' : place,
    baseType ? `base ${(matching?.types.newOf(baseType) ?? baseType).name}` : 'no base',
    type.isAbstract ? 'abstract' : 'concrete',
    discriminatorValue === undefined
      ? 'no discriminator value'
      : `discriminator value ${shown(discriminatorValue)}`,
    type.isOwned ? 'owned' : type.isJoinEntity ? "a many-to-many's join" : 'an entity',
    baseType || type.sharesOwnerTable || type.isKeyless ? '' : `key name ${type.keys[0]!.name}`,
  ];
}

/** The position of the column's name among a property's facts. */
const COLUMN = 2;

function propertyFacts(property: Property): string[] {
  const { defaultSql, defaultValue, computedColumnSql, values, generation } = property;
  const defaultText = defaultSql ?? (defaultValue === undefined ? undefined : valueText(defaultValue));
  return [
    typeText(property),
    property.isNullable ? 'optional' : 'required',
    `column ${property.column}`,
    defaultText === undefined ? 'no default' : `default ${defaultText}`,
    generation === undefined || generation === 'default' ? 'no generated value' : `generated (${generation})`,
    computedColumnSql === undefined ? 'no formula' : `computed as ${computedColumnSql}`,
    values ? `one of ${values.map(valueText).join(', ')}` : 'no list of values',
    property.isRowVersion ? 'row version' : 'no row version',
  ];
}

function valueText(value: unknown): string {
  return typeof value === 'string'
    ? `'${value}'`
    : shown(value).startsWith('an ')
      ? String(valueKey(value))
      : shown(value);
}

/** A quick test for the thousands of properties that do not change. It may miss that two are the same. */
function isSameProperty(a: Property, b: Property): boolean {
  return (Object.keys(a) as (keyof Property)[]).every(
    (name) => name === 'declaringType' || a[name] === b[name],
  );
}

function kindOfIndex({ isUnique, filter }: Index): string {
  return `${isUnique ? 'unique index' : 'index'}${filter === undefined ? '' : ` (where ${filter})`}`;
}

function linkFacts({ relationship, ends, holder }: Link, nameIn: (part: ModelPart) => string): string[] {
  if (!relationship) {
    const [first, second] = ends.map(({ type }) => nameIn(type)).sort();
    return [`a many-to-many of ${first} and ${second}, through ${nameIn(holder)}`];
  }
  const { kind, dependent, principal, principalKey, isRequired, isOwnership, deleteBehavior } = relationship;
  if (isOwnership) {
    const isRequiredObject = relationship.principalToDependent!.isRequired;
    return [
      kind === 'one-to-many' ? 'a collection' : isRequiredObject ? 'a required object' : 'an optional object',
    ];
  }
  return [
    `a ${kind} from ${nameIn(principal)} to ${nameIn(dependent)}`,
    `key (${principalKey.map(nameIn).join(', ')})`,
    isRequired ? 'required' : 'optional',
    deleteBehavior,
  ];
}
