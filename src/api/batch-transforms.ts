// Adapts the functions that `mapBatches` and `pipe` are given.
import type { RecordBatch, Table } from 'apache-arrow';
import type { OperatorFunction } from 'rxjs';
import { invalidArgument } from '../arguments.js';
import type { Batch } from '../compute/batch.js';
import { sliceRows, slices } from '../compute/concat.js';
import { conformedRows } from '../compute/interop/conform.js';
import { isArrowRows } from '../compute/interop/from-arrow.js';
import type { BatchTransform } from '../compute/user-code.js';
import { callbackFailed, SluiceError } from '../errors.js';
import { newAttribute } from '../plan/expression.js';
import { outputOf, type Plan, type Transform } from '../plan/logical.js';
import type { Field } from '../types/data-type.js';
import { usersRx } from './results.js';
import { fieldsOf, type SchemaLike } from './schema.js';

type Rows = RecordBatch | Table;

/** It may give no rows by giving nothing. */
export type BatchMapper = (batch: RecordBatch) => Rows | undefined | Promise<Rows | undefined>;

export type BatchOperator = OperatorFunction<RecordBatch, Rows>;

/** Each is a copy, since batches share their buffers and the function may write to what it is given. */
async function* asArrow(batches: AsyncIterable<Batch>, fields: readonly Field[]): AsyncGenerator<RecordBatch> {
  const { toArrowSchema, toRecordBatch } = await import('../compute/interop/to-arrow.js');
  const schema = toArrowSchema(fields);
  for await (const batch of batches) yield toRecordBatch(sliceRows(batch, 0, batch.length), schema);
}

function* accepted(rows: unknown, fields: readonly Field[], owner: string, batchRows: number): Generator<Batch> {
  if (!isArrowRows(rows))
    throw invalidArgument(`The result of ${owner}`, 'a RecordBatch or a Table of apache-arrow', rows);
  yield* slices(conformedRows(rows, fields, `The result of ${owner}`), batchRows);
}

/** @internal */
export function transformed(
  input: Plan,
  name: Transform['name'],
  step: unknown,
  schema: SchemaLike | undefined,
  batchRows: number,
): Plan {
  if (typeof step !== 'function') throw invalidArgument(`The argument of ${name}`, 'a function', step);
  const before = outputOf(input);
  const after = schema === undefined ? before : fieldsOf(schema);
  const run = name === 'pipe' ? piped(step as BatchOperator) : mapped(step as BatchMapper);
  const apply: BatchTransform = async function* (batches) {
    for await (const rows of run(asArrow(batches, before))) yield* accepted(rows, after, name, batchRows);
  };
  return { kind: 'transform', input, name, apply, output: after.map(newAttribute) };
}

type Run = (batches: AsyncIterator<RecordBatch> & AsyncIterable<RecordBatch>) => AsyncIterable<unknown>;

function mapped(mapper: BatchMapper): Run {
  return async function* (batches) {
    for await (const batch of batches) {
      const rows = await new Promise((resolve) => resolve(mapper(batch))).catch((cause: unknown) =>
        Promise.reject(callbackFailed('The function of mapBatches', cause)),
      );
      if (rows !== undefined) yield rows;
    }
  };
}

/** The operator gets its next batch only when all that it has emitted is taken. */
function piped(operator: BatchOperator): Run {
  return async function* (batches) {
    const { Subject, defer } = usersRx();
    const [input, output] = [new Subject<RecordBatch>(), new Array<unknown>()];
    const state: { ended?: boolean; drained?: boolean; error?: SluiceError; wake?: () => void } = {};
    const end = (error?: SluiceError): void => Object.assign(state, { ended: true, error }).wake?.();
    const subscription = defer(() => operator(input.asObservable())).subscribe({
      next: (rows) => {
        output.push(rows);
        state.wake?.();
      },
      error: (cause: unknown) => end(callbackFailed('The operator of pipe', cause)),
      complete: end,
    });
    try {
      while (output.length > 0 || !state.ended) {
        if (output.length > 0) yield output.shift();
        else if (state.drained || !input.observed) await new Promise<void>((resolve) => (state.wake = resolve));
        else {
          const next = await batches.next();
          state.drained = next.done;
          if (next.done) input.complete();
          else input.next(next.value);
        }
      }
      if (state.error) throw state.error;
    } finally {
      subscription.unsubscribe();
    }
  };
}
