import type { Session, Store } from 'relata/store';
import type { User } from './model';

/** What every route finds in `c.var`. */
export interface Env {
  Variables: {
    store: Store;
    /** This request's unit of work. */
    session: Session;
    jwtSecret: string;
    /** The user whose token came with the request, if one did. */
    viewer: User | undefined;
  };
}
