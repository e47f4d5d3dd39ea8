import type { Model } from '../model';
import { isClass, type EntityClass } from '../util/entity-class';
import { didYouMean } from '../util/nearest-name';
import { listed } from '../util/text';
import { isObject } from '../util/type-guards';
import type { UserModule } from './load-module';
import { isModelError, UsageError } from './outcome';

/** Returns the model that a module exports. If it exports none, builds a model from its classes. */
export async function findModel(
  module: UserModule,
  exportName: string | undefined,
  isOnlyBase: (entityClass: EntityClass) => boolean = () => false,
): Promise<Model> {
  const candidates = candidatesIn(module, await module.exports(), exportName);
  const models = new Map(
    candidates.filter(([, value]) => isModel(value)).map(([name, value]) => [value, name]),
  );
  if (models.size > 1) {
    throw new UsageError(
      `${module.path} exports several models: ${listed([...models.values()])}. Choose one with --export.`,
    );
  }
  const [model] = models.keys();
  if (model) return model as Model;

  const { buildModel } = await module.relata();
  const values = candidates.map(([, value]) => value);
  const listedClasses = values.filter(isClassList).flat();
  if (listedClasses.length > 0) return buildModel({ entities: listedClasses });

  // If any class is marked @Entity(), use only those. The unmarked ones are then base classes, owned classes
  // or unrelated.
  const marked = exportName === undefined ? unlessEmpty(() => buildModel()) : undefined;
  const classes = values
    .filter(isWrittenAsClass)
    .filter((value) => exportName !== undefined || !isOnlyBase(value));
  if (marked || classes.length > 0) return marked ?? buildModel({ entities: classes });
  const subject = exportName === undefined ? `${module.path} exports` : `The export ${exportName} holds`;
  throw new UsageError(`${subject} no model and no entity class. Write: export const model = buildModel().`);
}

function candidatesIn(
  { path }: UserModule,
  exports: Record<string, unknown>,
  name: string | undefined,
): [string, unknown][] {
  const all = Object.entries(exports);
  if (name === undefined) {
    // With `module.exports = model`, the exports object is the model. Node also puts some exports of a
    // CommonJS module under `default`.
    const behindDefault = isObject(exports.default) ? Object.entries(exports.default) : [];
    return isModel(exports)
      ? [['default', exports]]
      : [...behindDefault.filter(([, value]) => isModel(value)), ...all];
  }
  if (Object.hasOwn(exports, name)) return [[name, exports[name]]];
  throw new UsageError(`${path} has no export called ${name}.${didYouMean(name, Object.keys(exports))}`);
}

function unlessEmpty(build: () => Model): Model | undefined {
  try {
    return build();
  } catch (error) {
    if (isModelError(error) && error.diagnostics[0]?.code === 'no-entities') return undefined;
    throw error;
  }
}

function isModel(value: unknown): boolean {
  return (
    isObject(value) && Object.hasOwn(value, 'entityTypes') && typeof (value as Model).toMermaid === 'function'
  );
}

function isWrittenAsClass(value: unknown): value is EntityClass {
  return isClass(value) && Function.prototype.toString.call(value).startsWith('class');
}

function isClassList(value: unknown): value is EntityClass[] {
  return Array.isArray(value) && value.every(isWrittenAsClass);
}
