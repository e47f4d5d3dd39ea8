import { ModelError, type Diagnostic } from '../model';
import { SchemaMapping } from '../relational';
import { groupBy, sameItems } from '../util/collections';
import { compareText } from '../util/text';
import { planColumnTypes } from './code/column-types';
import { describeClasses } from './code/describe-classes';
import { runModelCode, type ModelCode } from './code/model-code';
import { correctSettings, correctStructure, stateForeignKey } from './correct-plan';
import { chooseNaming, type ChosenNaming } from './names/choose-naming';
import type { ScaffoldContext } from './plan/context';
import type { ModelPlan, PropertyPlan, RelationshipPlan } from './plan/plan';

export interface ProvedCode {
  readonly code: ModelCode;
  /** The schema of the model that the code builds. */
  readonly mapping: SchemaMapping;
}

/**
 * Finds the least that the code must say. It builds the model from code that says almost nothing, states each setting
 * that came out wrong, and builds again until none does.
 */
export function stateExceptions(context: ScaffoldContext, plan: ModelPlan): ProvedCode {
  const naming = chooseNaming(plan);
  stateNames(plan, naming);
  statePairs(plan);
  stateSizesAndIndexes(plan);
  return settle(context, plan, {
    naming: naming.steps,
    columnTypes: planColumnTypes(context, plan),
    hasNamesPerTable: hasRepeatedConstraintNames(plan),
  });
}

/** Each round states at least one more setting, so this ends. */
function settle(context: ScaffoldContext, plan: ModelPlan, options: Omit<ModelCode, 'classes'>): ProvedCode {
  for (;;) {
    const code = { ...options, classes: describeClasses(plan, context) };
    try {
      const model = runModelCode(code);
      if (correctStructure(plan, model)) continue;
      const mapping = new SchemaMapping(model, context.dialect);
      if (!correctSettings(context, plan, mapping)) return { code, mapping };
    } catch (error) {
      if (!(error instanceof ModelError) || !resolveDoubts(plan, error.diagnostics)) throw error;
    }
  }
}

/** Wrong names may clash and stop the build, so these are worked out beforehand. */
function stateNames({ types, manyToManys }: ModelPlan, naming: ChosenNaming): void {
  for (const { name, table, properties, stated } of types) {
    if (naming.table(name) !== table.name) stated.add('table');
    for (const property of properties) {
      if (naming.column(property.name) !== property.column.name) property.stated.add('column');
    }
  }
  for (const { join, ends } of manyToManys.filter(({ join }) => !join.hasClass)) {
    const usualName = ends
      .map(({ collection }) => collection.owner.name)
      .sort(compareText)
      .join('');
    if (usualName !== join.name) join.stated.add('name');
    // Settings of the join's properties use their names, so the foreign keys must be known to have those.
    const hasSettings = ({ stated, column, references }: PropertyPlan): boolean =>
      stated.has('column') || column.defaultSql !== undefined || !references;
    if (join.properties.some(hasSettings)) {
      for (const { relationship } of ends) relationship.stated.add('foreignKey');
    }
  }
}

/** Conventions give sizes and indexes only to foreign keys. Stating the others now saves trial builds. */
function stateSizesAndIndexes({ types, relationships }: ModelPlan): void {
  const byDependent = groupBy(relationships, ({ dependent }) => dependent);
  for (const type of types.filter(({ hasClass }) => hasClass)) {
    for (const { references, stated } of type.properties) if (!references) stated.add('size');
    for (const { properties, stated } of type.indexes) {
      if (!byDependent.get(type)?.some(({ foreignKey }) => sameItems(foreignKey, properties))) {
        stated.add('itself');
      }
    }
  }
}

/** Conventions pair navigations only if there is one relationship between two classes. */
function statePairs({ relationships, manyToManys }: ModelPlan): void {
  const links = [
    ...relationships.flatMap(({ reference, stated }) =>
      reference ? [{ navigation: reference, stated }] : [],
    ),
    ...manyToManys.map(({ ends, stated }) => ({ navigation: ends[0].collection, stated })),
  ];
  const byClasses = groupBy(links, ({ navigation: { owner, target } }) =>
    [owner.name, target.name].sort().join(' '),
  );
  for (const group of byClasses.values()) {
    if (group.length > 1) for (const { stated } of group) stated.add('inverse');
  }
}

function hasRepeatedConstraintNames({ types, relationships }: ModelPlan): boolean {
  const names = [
    ...types.flatMap(({ table, primaryKey, alternateKeys, indexes }) =>
      [primaryKey, ...alternateKeys, ...indexes].map((each) => [table.schema, each?.name]),
    ),
    ...relationships.map(({ dependent, name }) => [dependent.table.schema, name]),
  ]
    .filter(([, name]) => name !== undefined)
    .map((parts) => JSON.stringify(parts).toLowerCase());
  return new Set(names).size < names.length;
}

/** The resolver refuses to guess a foreign key. States those that its diagnostics are about, and tells if there were any. */
function resolveDoubts({ relationships }: ModelPlan, diagnostics: readonly Diagnostic[]): boolean {
  const doubtful = new Set<RelationshipPlan>();
  for (const { entity, member } of diagnostics) {
    const near = relationships.filter(
      ({ dependent, principal, isUnique, stated }) =>
        !stated.has('ends') && (dependent.name === entity || (isUnique && principal.name === entity)),
    );
    const named = near.filter(({ reference, inverse, foreignKey }) =>
      [reference, inverse, ...foreignKey].some((each) => each?.name === member),
    );
    for (const relationship of named.length > 0 ? named : near) doubtful.add(relationship);
  }
  return [...doubtful].filter(stateForeignKey).length > 0;
}
