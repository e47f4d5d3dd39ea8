export * from './code/print-files';
export * from './names/inflector';
export * from './names/known-names';
export * from './plan/context';
export * from './plan/plan';
export * from './scaffold';
export * from './scaffold-error';
export * from './summary';
