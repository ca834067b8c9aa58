// The rows of `createDataFrame`.
import { type Batch, byteSize, selectColumns } from '../../src/compute/batch.js';
import { sliceRows, slices } from '../../src/compute/concat.js';
import { SluiceError } from '../../src/errors.js';
import type { Source } from '../../src/plan/connector.js';

export const memorySource: Source<Batch, Batch> = {
  open() {
    throw new SluiceError('INVALID_ARGUMENT', 'Rows in memory become a frame through session.createDataFrame.');
  },

  split(rows, { positions }, count) {
    const startOf = (part: number): number => Math.floor((rows.length * part) / count);
    const wanted = selectColumns(rows, positions);
    return Array.from({ length: count }, (_, part) =>
      sliceRows(wanted, startOf(part), startOf(part + 1) - startOf(part)),
    );
  },

  *read(rows, _, context) {
    context.advance(byteSize(rows));
    yield* slices(rows, context.settings.batchRows);
  },
};
