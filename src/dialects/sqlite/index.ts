export * from './alter/alter';
export * from './introspect/introspector';
export * from './schema/dialect';
export * from './store/queries';
