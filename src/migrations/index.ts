export { verifySchema, type Finding, type FindingCode, type VerifyOptions } from './verify';
