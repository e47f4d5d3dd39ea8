/** The options choose nothing, or name something that the database does not have. Its message is one line. */
export class ScaffoldError extends Error {
  override readonly name = 'ScaffoldError';
}
