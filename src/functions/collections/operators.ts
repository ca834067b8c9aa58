import type { ScalarFunction } from '../definition.js';
import { getitem } from './access.js';

export const COLLECTION_OPERATORS: Readonly<Record<string, ScalarFunction>> = { getitem };
