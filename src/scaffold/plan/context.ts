import type { Introspector, SampledTypes } from '../../introspection';
import type { DatabaseTable, Dialect } from '../../relational';

/**
 * The version of the rules that turn a database into a model. A project keeps the version that it started with, so that
 * running the command again neither breaks its code nor calls for a migration.
 */
export const RULES_VERSION = 2;

/** The kinds of thing that can be left out. The summary has a line or a count for each. */
export type OmissionTopic =
  | 'table'
  | 'column'
  | 'column type'
  | 'foreign key'
  | 'member'
  | 'history table'
  | 'internal table'
  | 'trigger'
  | 'index'
  | 'setting';

/** Something in the database that the model does not say. */
export interface Omission {
  readonly table: DatabaseTable;
  readonly topic: OmissionTopic;
  /** A phrase such as `the trigger stamp`. */
  readonly what: string;
  /** A clause such as `relata does not map triggers`. */
  readonly why: string;
}

/** What every step of scaffolding needs. */
export class ScaffoldContext {
  readonly omissions: Omission[] = [];
  sampledTypes: SampledTypes = new Map();

  constructor(
    readonly dialect: Dialect,
    readonly introspector: Introspector,
    /** Whether the project keeps version 1 of the rules. */
    readonly usesFirstRules: boolean,
  ) {}

  omit(table: DatabaseTable, topic: OmissionTopic, what: string, why: string): void {
    this.omissions.push({ table, topic, what, why });
  }
}
