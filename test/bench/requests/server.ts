export interface ServerOptions {
  /** A file of this folder. */
  readonly contender: string;
  /** PostgreSQL's. Without one, the database is SQLite. */
  readonly url?: string;
  /** SQLite's file, or `:memory:`. */
  readonly file: string;
  /** Whether relata's classes have class-validator rules. */
  readonly rules?: boolean;
}

/** The four requests, as one library's users would write them. Each request starts a new unit of work. */
export interface Server {
  findPost(id: number): Promise<{ title: string } | null | undefined>;
  findBlogWithPosts(id: number): Promise<{ posts: { length: number } } | null | undefined>;
  editPost(id: number, title: string): Promise<unknown>;
  /** Saves in one transaction, and returns the blog's key. */
  addBlog(name: string, titles: string[]): Promise<number>;
  /** For the set-up and the checks. */
  query(sql: string): Promise<any>;
}

/** Commits do not wait for the disk, which only makes the run shorter: waiting takes no processor time. */
export const POSTGRES_OPTIONS = '-c search_path=relata_bench -c synchronous_commit=off';

export function openServer(options: ServerOptions): Promise<Server> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Only the contender that is timed may load.
  return require(`./${options.contender}`).open(options);
}
