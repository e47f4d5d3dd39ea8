export * from './alter/alter';
export * from './schema/dialect';
