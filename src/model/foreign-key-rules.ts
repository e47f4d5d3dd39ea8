export const UPDATE_BEHAVIORS = ['Cascade', 'SetNull', 'Restrict', 'NoAction'] as const;

/** What the database does to the dependents when their principal's key changes. relata itself never changes a key. */
export type UpdateBehavior = (typeof UPDATE_BEHAVIORS)[number];

export const DEFERRALS = ['deferred', 'immediate'] as const;

/**
 * When a deferrable foreign key is checked, unless a transaction asks otherwise: at the commit (`deferred`), or after
 * each statement (`immediate`).
 */
export type Deferral = (typeof DEFERRALS)[number];
