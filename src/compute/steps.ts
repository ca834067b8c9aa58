import { BIGINT } from '../types/data-type.js';
import { type Vector, vector } from './batch.js';
import { addExact, type Exact, multiplyExact, writeWords } from './exact.js';

/** The BIGINTs `start`, `start + step` and so on. */
export function steps(start: Exact, step: Exact, length: number): Vector {
  const words = new Int32Array(2 * length);
  for (let row = 0; row < length; row++) writeWords(words, 2 * row, 2, addExact(start, multiplyExact(step, row)));
  return vector(BIGINT, length, words);
}
