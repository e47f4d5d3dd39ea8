export * from './alter-dialects';
export * from './introspectors';
export * from './query-dialects';
export * from './registry';
