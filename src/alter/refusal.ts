/** Thrown if the database has something that a migration would destroy or cannot work with. */
export class Refusal extends Error {}
