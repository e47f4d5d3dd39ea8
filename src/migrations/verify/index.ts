export { compareSchemas } from './compare-schemas';
export type { Finding, FindingCode } from './finding';
export { verifySchema, type VerifyOptions } from './verify-schema';
