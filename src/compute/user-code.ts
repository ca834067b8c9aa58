// Users' own functions, as the engine sees them.

import { quoted, SluiceError } from '../errors.js';
import type { DataType } from '../types/data-type.js';
import type { Batch } from './batch.js';
import type { KeyedFunction } from './keyed-function.js';

export type PlainFunction = (...args: unknown[]) => unknown;

/** A UDF, but for its code: what can be sent to another thread. */
export interface UdfDescription {
  readonly name: string;
  readonly type: DataType;
  /** Whether it is called for each batch with Arrow vectors, and not for each row. */
  readonly vectorized: boolean;
  /** How many of its promises may be pending on one thread. */
  readonly concurrency: number;
  /** The file that exports it under its name. With one it can run on any thread. */
  readonly module?: string;
}

export interface Udf extends UdfDescription {
  readonly call: PlainFunction;
}

export function exportedFunction(
  exports: Readonly<Record<string, unknown>>,
  { name, module = '' }: Pick<UdfDescription, 'name' | 'module'>,
): PlainFunction {
  const found = exports[name];
  // The file may export the UDF in place of its function.
  if (typeof found === 'function') return ('func' in found ? found.func : found) as PlainFunction;
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `${module} exports no function ${quoted(name)}. Export the function under that name, or set the option name.`,
  );
}

/** Is given the batches of one partition and epoch. */
export type BatchTransform = (batches: AsyncIterable<Batch>) => AsyncIterable<Batch>;

export type UserCode = KeyedFunction | PlainFunction | BatchTransform;
