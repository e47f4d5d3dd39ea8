import { queryRunnerOf, type QueryRunner } from '../connection';
import { dialectNamed, introspectorNamed, readSchema } from '../dialects';
import { sampleRows, withMappedGeneratedKey } from '../introspection';
import type { DatabaseSchema, DialectName } from '../relational';
import { compareSchemas, type Finding } from '../verify';
import { printFiles, type ImportExtension } from './code/print-files';
import { fitKeptClasses } from './fit-kept-classes';
import { Inflector, type WordForms } from './names/inflector';
import { namesIn, wasMapped, type ClassNames } from './names/known-names';
import { nameSharedEnums } from './names/name-enums';
import { namePlan } from './names/name-plan';
import { chooseTables } from './plan/choose-tables';
import { ScaffoldContext, type Omission } from './plan/context';
import { forgetFindableNames } from './plan/forget-names';
import type { ModelPlan } from './plan/plan';
import { planModel } from './plan/plan-model';
import { ScaffoldError } from './scaffold-error';
import { stateExceptions } from './state-exceptions';

export interface ScaffoldOptions {
  readonly db: QueryRunner;
  readonly dialect: DialectName;
  readonly schemas?: readonly string[];
  readonly tables?: readonly string[];
  readonly keepsJoinClasses?: boolean;
  /** Whether the model names each key, index and foreign key as the database does. */
  readonly keepsConstraintNames?: boolean;
  /** By default, `RULES_VERSION`. */
  readonly rulesVersion?: number;
  readonly plurals?: readonly WordForms[];
  readonly importExtension?: ImportExtension;
  /** The names of the last run. */
  readonly knownNames?: readonly ClassNames[];
  /** Takes the names that the classes would get, and gives those that the user has changed them to. */
  readonly findRenames?: (names: readonly ClassNames[]) => Promise<readonly ClassNames[]>;
}

export interface Scaffold {
  /** The text of each file, by its name. */
  readonly files: ReadonlyMap<string, string>;
  readonly plan: ModelPlan;
  readonly names: readonly ClassNames[];
  readonly omissions: readonly Omission[];
  /** The differences between the database and the model that the files build. */
  readonly findings: readonly Finding[];
}

/** Works out the classes for a database. It only reads the database, and touches no file. */
export async function scaffold(options: ScaffoldOptions): Promise<Scaffold> {
  const { db, dialect, schemas = [], tables: patterns = [], findRenames } = options;
  const context = new ScaffoldContext(
    dialectNamed(dialect),
    introspectorNamed(dialect),
    options.rulesVersion === 1,
  );
  const database = await readSchema({
    db,
    dialect,
    schemas: schemas.length > 0 ? schemas : 'whole database',
  });
  refuseEmptySchemas(database, schemas);
  const tables = chooseTables(context, database, patterns).map((table) =>
    withMappedGeneratedKey(table, context.introspector, (column) =>
      wasMapped(options.knownNames ?? [], table, column),
    ),
  );
  if (tables.length === 0) throw new ScaffoldError(nothingToMap(database, context.omissions));
  context.sampledTypes = await sampleRows(
    queryRunnerOf(db),
    tables,
    context.introspector,
    context.dialect.quote,
  );

  let plan = planModel(context, tables, options.keepsJoinClasses ?? false);
  if (!options.keepsConstraintNames) forgetFindableNames(plan);
  const inflector = new Inflector(options.plurals ?? []);
  namePlan(plan, options.knownNames ?? [], inflector);
  if (findRenames) {
    const renamed = await findRenames(namesIn(plan));
    namePlan(plan, renamed, inflector);
    plan = fitKeptClasses(context, plan, renamed);
  }

  if (!context.usesFirstRules) nameSharedEnums(plan);
  const { code, mapping } = stateExceptions(context, plan);
  return {
    files: printFiles(code, options.importExtension ?? 'js'),
    plan,
    names: namesIn(plan),
    omissions: context.omissions,
    findings: compareSchemas(mapping, database, context.introspector),
  };
}

function refuseEmptySchemas({ tables, defaultSchema }: DatabaseSchema, schemas: readonly string[]): void {
  const found = new Set(tables.map(({ schema = defaultSchema }) => schema?.toLowerCase()));
  const empty = schemas.find((schema) => !found.has(schema.toLowerCase()));
  if (empty !== undefined) throw new ScaffoldError(`The schema ${empty} does not exist, or has no tables.`);
}

function nothingToMap({ defaultSchema }: DatabaseSchema, [first]: readonly Omission[]): string {
  if (first) return `No table can be mapped. ${first.table.name} is left out, because ${first.why}.`;
  return defaultSchema === undefined
    ? 'The connection has no default schema. Name the database in the URL, or pass --schema.'
    : 'The database has no tables.';
}
