import type ts from 'typescript';
import type { Model } from '../model';
import { findModel } from './find-model';
import { UserModule, type LoadOptions } from './load-module';
import { printError } from './outcome';
import { LiveReflection } from './reflect/live-reflection';
import { nullChecksWarning, typedProgram } from './reflect/typed-program';

export interface ProjectOptions extends LoadOptions {
  readonly export?: string;
  readonly reflect?: boolean;
}

/** The module that a command was given, with its model and the types of its classes. */
export class Project {
  readonly module: UserModule;
  #typedProgram: ts.Program | undefined;

  constructor(
    path: string,
    private readonly options: ProjectOptions,
  ) {
    this.module = new UserModule(path, options);
  }

  /** It is created on first use, because only `check` and `--reflect` read types. */
  get typedProgram(): ts.Program {
    const { sources, file, settings } = this.module;
    return (this.#typedProgram ??= typedProgram(sources, [file], settings));
  }

  async model(): Promise<Model> {
    const { module, options } = this;
    if (!options.reflect) return findModel(module, options.export);

    const warning = nullChecksWarning(module.settings);
    if (warning) printError(warning);
    const reflection = new LiveReflection(module, this.typedProgram);
    await module.useReflection(() => reflection.read());
    return findModel(module, options.export, (entityClass) => reflection.isOnlyBase(entityClass));
  }
}
