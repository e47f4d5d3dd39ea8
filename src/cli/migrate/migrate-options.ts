import type { RunSettings } from '../../migrations';
import type { DialectName } from '../../relational';
import type { ProjectOptions } from '../project';

export interface AnswerFlags {
  readonly rename?: readonly string[];
  readonly drop?: readonly string[];
  readonly fill?: readonly string[];
  readonly fillSql?: readonly string[];
  readonly map?: readonly string[];
  /** Commander takes `--no-rows` for the negation of `--rows`, and gives `true` if it is absent. */
  readonly rows?: readonly string[] | true;
}

export interface MigrateFlags extends ProjectOptions, AnswerFlags, Omit<RunSettings, 'onProgress'> {
  readonly dir?: string;
  readonly url?: string;
  readonly dialect?: DialectName;
  readonly from?: string;
  readonly to?: string;
  readonly empty?: boolean;
  readonly yes?: boolean;
  readonly verbose?: boolean;
}

/** Takes a command's arguments, and returns its exit code. */
export type MigrateAction = (args: readonly string[], options: MigrateFlags) => Promise<number>;
