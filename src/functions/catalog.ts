// Every function that has a name, under that name. SQL, `functions` and docs/functions.md all come from here.
export * from './aggregates/index.js';
export * from './analytic/index.js';
export * from './collections/index.js';
export { equal_null } from './comparison.js';
export * from './conditionals.js';
export * from './datetime/index.js';
export * from './json/index.js';
export * from './nulls.js';
export * from './numbers/index.js';
export * from './rows.js';
export * from './strings/index.js';
