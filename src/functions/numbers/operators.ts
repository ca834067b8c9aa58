import type { ScalarFunction } from '../definition.js';
import { ARITHMETIC } from './arithmetic.js';

export const NUMBER_OPERATORS: Readonly<Record<string, ScalarFunction>> = { ...ARITHMETIC };
