import type { Introspector, SampledTypes } from '../../introspection';
import type { DatabaseTable, Dialect } from '../../relational';

/** Something in the database that the model does not say. */
export interface Omission {
  readonly table: DatabaseTable;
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
  ) {}

  omit(table: DatabaseTable, what: string, why: string): void {
    this.omissions.push({ table, what, why });
  }
}
