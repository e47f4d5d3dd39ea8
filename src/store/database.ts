export type { Database } from '../common/database';
