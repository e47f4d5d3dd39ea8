export * from './annotations';
export * from './build/model-data';
export * from './build/model-from-data';
export { hasDeclaredName, type NameablePart } from './declared-names';
export * from './delete-behavior';
export * from './describe';
export {
  diagnostic,
  isErrorWhenStrict,
  ModelError,
  type Diagnostic,
  type DiagnosticCode,
} from './diagnostic';
export * from './export/debug-view';
export * from './export/explain-name';
export * from './foreign-key-rules';
export * from './hierarchy';
export * from './index-parts';
export * from './members';
export * from './model';
export * from './row-layout';
export * from './size-limits';
export * from './table-layout';
export * from './unknown-type';
