export * from '../common/code-text';
