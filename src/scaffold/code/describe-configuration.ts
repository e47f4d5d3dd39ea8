import { append, sameItems } from '../../util/collections';
import { namesOf } from '../../util/text';
import type { ScaffoldContext } from '../plan/context';
import type {
  IndexPlan,
  ManyToManyPlan,
  ModelPlan,
  PropertyPlan,
  RelationshipPlan,
  TypePlan,
} from '../plan/plan';
import { defaultOf } from '../plan/plan-properties';
import { columnTypeOf } from './column-types';
import { call, Callback, ClassName, type Call, type Chain } from './syntax';

/** The fluent calls of each class: those settings that have no decorator. */
export function configurationOf(plan: ModelPlan, context: ScaffoldContext): Map<TypePlan, Chain[]> {
  const chains = new Map<TypePlan, Chain[]>();
  const add = (type: TypePlan, chain: Chain): void => {
    if (chain.length > 0) append(chains, type, [call('entity', new ClassName(type)), ...chain]);
  };
  for (const type of plan.types.filter(({ hasClass }) => hasClass)) {
    add(type, [...storageCalls(type), ...constraintCalls(type)]);
    for (const { name, column } of type.properties) {
      if (column.computedSql !== undefined) {
        add(type, [call('property', name), call('hasComputedColumnSql', column.computedSql)]);
      }
    }
  }
  for (const relationship of plan.relationships) {
    if (relationship.reference && needsFluentCall(relationship)) {
      add(relationship.dependent, relationshipChain(relationship));
    }
  }
  for (const manyToMany of plan.manyToManys) {
    add(manyToMany.ends[0].collection.owner, manyToManyChain(manyToMany, context));
  }
  return chains;
}

function when(condition: unknown, ...calls: Call[]): Call[] {
  return condition ? calls : [];
}

function tableArguments({ table: { name, schema } }: TypePlan): string[] {
  return schema === undefined ? [name] : [name, schema];
}

function storageCalls(type: TypePlan): Call[] {
  if (type.table.kind === 'view') return [call('toView', ...tableArguments(type))];
  return when(!type.primaryKey, call('hasNoKey'));
}

function constraintCalls({ primaryKey, alternateKeys, checks }: TypePlan): Call[] {
  return [
    ...when(primaryKey?.stated.has('name'), call('hasKeyName', primaryKey?.name)),
    ...alternateKeys.flatMap(({ name, properties, stated }) => [
      ...when(stated.has('itself'), call('hasAlternateKey', ...namesOf(properties))),
      ...when(stated.has('name'), call('hasKeyName', name, ...namesOf(properties))),
    ]),
    ...checks.map(({ name, sql }) => call('hasCheckConstraint', name, sql)),
  ];
}

function usesAlternateKey({ principal, principalKey }: RelationshipPlan): boolean {
  return !sameItems(principalKey, principal.primaryKey!.properties);
}

function needsFluentCall(relationship: RelationshipPlan): boolean {
  const { stated, isUnique, inverse } = relationship;
  // With no inverse, a reference is a many-to-one unless a call says otherwise.
  return stated.has('ends') || stated.has('name') || usesAlternateKey(relationship) || (isUnique && !inverse);
}

/** Starts from the dependent. In a join with no class, it also says what decorators would. */
function relationshipChain(relationship: RelationshipPlan): Chain {
  const { reference, inverse, dependent, principal, isUnique, stated } = relationship;
  const endOf = (type: TypePlan): ClassName[] => (isUnique ? [new ClassName(type)] : []);
  return [
    call('hasOne', reference ? reference.name : new ClassName(principal)),
    call(isUnique ? 'withOne' : 'withMany', ...namesOf(inverse ? [inverse] : [])),
    ...when(
      stated.has(reference ? 'ends' : 'foreignKey'),
      call('hasForeignKey', ...endOf(dependent), ...namesOf(relationship.foreignKey)),
    ),
    ...when(
      usesAlternateKey(relationship),
      call('hasPrincipalKey', ...endOf(principal), ...namesOf(relationship.principalKey)),
    ),
    ...when(!reference && stated.has('deleteBehavior'), call('onDelete', relationship.deleteBehavior)),
    ...when(stated.has('name'), call('hasConstraintName', relationship.name)),
  ];
}

function manyToManyChain({ join, ends: [source, target] }: ManyToManyPlan, context: ScaffoldContext): Chain {
  const options: Record<string, unknown> = {};
  if (join.hasClass) options.entity = new ClassName(join);
  else if (join.stated.has('name')) options.name = join.name;

  const toSource = relationshipChain(source.relationship);
  const toTarget = relationshipChain(target.relationship);
  const isToItself = source.collection.owner === target.collection.owner;
  // The first two calls of a chain only name the ends.
  const saysMore = !join.hasClass && (toSource.length > 2 || toTarget.length > 2);
  if (saysMore || (isToItself && join.hasClass)) {
    const length = join.hasClass ? 2 : undefined;
    options.toSource = new Callback('join', [toSource.slice(0, length)]);
    options.toTarget = new Callback('join', [toTarget.slice(0, length)]);
  }
  const settings = join.hasClass ? [] : joinSettings(join, context);
  if (settings.length > 0) options.configure = new Callback('join', settings);
  if (Object.keys(options).length === 0) return [];
  return [
    call('hasMany', source.collection.name),
    call('withMany', target.collection.name),
    call('usingEntity', options),
  ];
}

/** What the decorators of a class would say, for a join that has none. */
function joinSettings(join: TypePlan, context: ScaffoldContext): Chain[] {
  const { primaryKey, table, stated } = join;
  const ofTable = [
    ...when(stated.has('table') || table.schema !== undefined, call('toTable', ...tableArguments(join))),
    ...when(primaryKey!.stated.has('itself'), call('hasKey', ...namesOf(primaryKey!.properties))),
    ...constraintCalls(join),
  ];
  return [
    ofTable,
    ...join.properties.map((property) => joinPropertyChain(property, context)),
    ...join.indexes.filter((index) => index.stated.size > 0).map(joinIndexChain),
  ].filter((chain) => chain.length > 0);
}

function joinPropertyChain(property: PropertyPlan, context: ScaffoldContext): Chain {
  const { name, type, column, stated, references } = property;
  const { default: value, defaultSql } = defaultOf(property, context);
  const calls = [
    ...when(stated.has('column'), call('hasColumnName', column.name)),
    ...when(stated.has('columnType'), call('hasColumnType', columnTypeOf(column))),
    ...when(value !== undefined, call('hasDefaultValue', value)),
    ...when(defaultSql, call('hasDefaultValueSql', defaultSql)),
  ];
  // A foreign key comes from its relationship. The join's own key has nothing else to declare it.
  if (!references) return [call('property', name, type), ...calls];
  return when(calls.length > 0, call('property', name), ...calls);
}

function joinIndexChain({ properties, isUnique, filter, name, stated }: IndexPlan): Chain {
  return [
    call('hasIndex', ...namesOf(properties)),
    ...when(isUnique, call('isUnique')),
    ...when(filter, call('hasFilter', filter)),
    ...when(stated.has('name'), call('hasDatabaseName', name)),
  ];
}
