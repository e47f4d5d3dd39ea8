export { MODEL_FILE, type ImportExtension } from './code/print-files';
export type { WordForms } from './names/inflector';
export type { ClassNames, MemberName } from './names/known-names';
export { columnId } from './plan/plan';
export { scaffold, type Scaffold, type ScaffoldOptions } from './scaffold';
export { ScaffoldError } from './scaffold-error';
export { summaryOf } from './summary';
