export * from './compare-schemas';
export * from './finding';
export * from './verify-schema';
