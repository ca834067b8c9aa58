import type { ScalarFunction } from '../definition.js';

export const COLLECTION_OPERATORS: Readonly<Record<string, ScalarFunction>> = {};
