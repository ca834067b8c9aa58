// Sizes that no ordinary file comes near. They keep a damaged one from exhausting the memory or the stack.
import { SluiceError } from '../../src/errors.js';

const LIMITS = {
  'bytes in a page': 2 ** 30,
  'values in a page': 2 ** 28,
  'bytes in the footer': 2 ** 28,
  columns: 100_000,
  /** An array or a map takes two. Levels must fit a byte. */
  'levels of nesting': 200,
} as const;

export function checkLimit(what: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[what]) return;
  const problem = `Parquet is limited to ${LIMITS[what]} ${what}, and this has ${count}.`;
  throw new SluiceError('LIMIT_EXCEEDED', `${problem} Unless the file is damaged, write it with fewer.`);
}
