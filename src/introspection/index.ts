export * from './catalog-rows';
export * from './create-table';
export * from './expressions';
export * from './generated-key';
export * from './introspector';
export * from './sample-rows';
export * from './table-finder';
export * from './type-fit';
