export * from './database';
export * from './kysely-bridge';
export * from './kysely-executor';
export * from './open/connection-error';
export * from './open/open-database';
export * from './open/url/database-url';
export * from './statement-failure';
export * from './transactions';
