import {
  checkClass,
  checkOptions,
  decoratorFactsOf,
  designType,
  NOT_A_REFLECTION,
  recordConfiguration,
  recordInvalidArgument,
  ReflectedClasses,
  releaseClass,
  ruleFactsOf,
  takeMarkedClasses,
  type Declarations,
  type DeclarationSite,
  type Mistake,
  type ModelBuilder,
  type Recording,
  type Reflection,
  type TypeFacts,
} from '../declare';
import {
  diagnostic,
  isErrorWhenStrict,
  ModelError,
  modelFromData,
  type Diagnostic,
  type Model,
} from '../model';
import { gather, getOrAdd } from '../util/collections';
import { hasBase, isClass, lineageOf, type EntityClass } from '../util/entity-class';
import { compareText } from '../util/text';
import { isDefined, isObject } from '../util/type-guards';
import type { Convention } from './convention';
import { modelDataOf } from './model-data';
import { combineNamings, type Naming } from './naming';
import { PASSES } from './passes';
import { mistakeIn } from './problems/types';
import { Resolution } from './resolution';

/** The options of {@link buildModel}. */
export interface BuildOptions {
  /**
   * The classes to map. The default is every class marked `@Entity()`. Classes that their navigations lead to
   * are added automatically.
   */
  readonly entities?: readonly EntityClass[];
  /**
   * The export of a file that `relata reflect` wrote, or a list of several. With it, members are mapped from their
   * TypeScript types. It adds no class to the model.
   */
  readonly reflection?: Reflection | readonly Reflection[];
  /** Configures the model with the fluent builder. */
  readonly configure?: (builder: ModelBuilder) => unknown;
  /**
   * How tables, columns and constraints are named. In a list, each naming is applied to the result of the one
   * before.
   */
  readonly naming?: Naming | readonly Naming[];
  /**
   * Where a name that you give to a key, an index or a foreign key must be unique. The default, `'per-schema'`, suits
   * every database. Use `'per-table'` for an existing database whose tables reuse names, as MySQL allows.
   */
  readonly constraintNames?: 'per-schema' | 'per-table';
  readonly conventions?: readonly Convention[];
  /** Turns warnings into errors, except `function-as-default` and `type-mismatch`. */
  readonly strict?: boolean;
}

const OPTIONS = [
  'entities',
  'reflection',
  'configure',
  'naming',
  'constraintNames',
  'conventions',
  'strict',
] as const;

/**
 * Resolves decorators, class-validator rules, reflected types and fluent calls into one frozen model. Call it
 * once, at start-up, after every entity class has been imported.
 *
 * @example
 * ```ts
 * const model = buildModel({ entities: [Blog] });
 * console.log(model.entityType(Post).navigation('blog').relationship.explain());
 * ```
 *
 * @throws ModelError listing every independent problem.
 */
export function buildModel(options: BuildOptions = {}): Model {
  const {
    entities,
    reflection = [],
    configure,
    naming = [],
    constraintNames,
    conventions = [],
    strict,
  } = readOptions(options);
  const recording = recordConfiguration(configure);
  const reflected = new ReflectedClasses([reflection].flat());
  const declarations = gatherDeclarations(entities, recording, reflected);
  const resolution = new Resolution(
    declarations,
    combineNamings([naming].flat()),
    conventions,
    constraintNames === 'per-table',
  );
  for (const mistake of [...recording.mistakes, ...reflected.mistakes]) {
    resolution.report(mistakeIn(undefined, mistake));
  }
  if (declarations.entities.length === 0 && resolution.errors.size === 0 && !entities) {
    resolution.report(NO_ENTITIES);
  }

  for (const pass of PASSES) pass(resolution);

  const warnings = inOrder(resolution.warnings.values());
  const errors = inOrder([
    ...resolution.errors.values(),
    ...(strict ? warnings.filter(isErrorWhenStrict) : []),
  ]);
  if (errors.length > 0) throw new ModelError(errors);
  return modelFromData(modelDataOf(resolution, warnings));
}

const NO_ENTITIES = diagnostic(
  'no-entities',
  undefined,
  undefined,
  'No class is marked @Entity(). Import the entity files before calling buildModel(), or pass { entities: [Blog] }.',
);

/** Throws at once if an option has the wrong type, because no model can be built from such options. */
function readOptions(options: BuildOptions): BuildOptions {
  const mistakes: Mistake[] = [];
  const place: DeclarationSite = { facts: { mistakes } };
  const given = checkOptions(place, 'buildModel()', options, OPTIONS);
  const { entities = [], reflection = [], configure, naming = [], conventions = [] } = given;
  const isFunction = (value: unknown): boolean => typeof value === 'function';
  const isNaming = (value: unknown): boolean =>
    isObject(value) && Object.values(value).filter(Boolean).every(isFunction);
  const expect = (isValid: boolean, problem: string): void => {
    if (!isValid) recordInvalidArgument(place, `buildModel()'s ${problem}`);
  };
  expect(Array.isArray(entities), 'entities must be an array of classes.');
  expect(
    configure === undefined || isFunction(configure),
    'configure must be a function: (builder) => { … }.',
  );
  expect(
    [naming].flat().every(isNaming),
    'naming must be snakeCase, pluralTables or { table, column, constraint } functions.',
  );
  expect(
    Array.isArray(conventions) && conventions.every(isFunction),
    'conventions must be an array of functions.',
  );
  expect(
    [undefined, 'per-schema', 'per-table'].includes(given.constraintNames),
    "constraintNames must be 'per-schema' or 'per-table'.",
  );
  if (![reflection].flat().every(isFunction)) recordInvalidArgument(place, NOT_A_REFLECTION);
  if (mistakes.length > 0) throw new ModelError(mistakes.map((mistake) => mistakeIn(undefined, mistake)));
  return given;
}

function gatherDeclarations(
  entities: readonly EntityClass[] | undefined,
  recording: Recording,
  reflected: ReflectedClasses,
): Declarations {
  const listed = entities?.filter(
    (value, position) => isClass(value) || checkClass({ facts: recording }, `entities[${position}]`, value),
  );
  const factsByClass = new Map<EntityClass, TypeFacts[]>();
  const gatherFacts = (entityClass: EntityClass): TypeFacts[] => {
    releaseClass(entityClass);
    const decorated = decoratorFactsOf(entityClass);
    const fromTypes = reflected.factsOf(entityClass);
    const fromRules = ruleFactsOf(entityClass);
    const fromCalls = recording.factsByClass.get(entityClass);
    return (fromTypes ?? fromRules ?? fromCalls)
      ? [fromTypes, ...decorated, fromRules, fromCalls].filter(isDefined)
      : decorated;
  };
  const factsOf = (entityClass: EntityClass): TypeFacts[] => getOrAdd(factsByClass, entityClass, gatherFacts);
  return {
    entities: [...(listed ?? takeMarkedClasses()), ...recording.factsByClass.keys()],
    configuredClasses: new Set(recording.factsByClass.keys()),
    ownedClasses: recording.ownedClasses,
    factsOf,
    allFactsOf: (entityClass) =>
      hasBase(entityClass) ? gather(lineageOf(entityClass), factsOf) : factsOf(entityClass),
    designType,
  };
}

function inOrder(diagnostics: Iterable<Diagnostic>): Diagnostic[] {
  return [...diagnostics].sort(
    (a, b) => compareText(a.entity ?? '', b.entity ?? '') || compareText(a.message, b.message),
  );
}
