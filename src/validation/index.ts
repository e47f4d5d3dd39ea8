export * from './check-targets';
export * from './class-rules';
export * from './issue';
