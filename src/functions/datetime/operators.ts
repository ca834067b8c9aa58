import type { ScalarFunction } from '../definition.js';

export const TIME_OPERATORS: Readonly<Record<string, ScalarFunction>> = {};
