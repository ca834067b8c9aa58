// What the streams have in common whose rows are made on the calling thread: one partition, sent to one task as a batch.

import type { Batch } from '../../src/compute/batch.js';
import { slices } from '../../src/compute/concat.js';
import type { StreamSource, StreamTable } from '../../src/plan/stream-connector.js';
import type { Field } from '../../src/types/data-type.js';

/** Small enough that a stream stays on the calling thread, unless the settings spread even small inputs. */
const NOMINAL_BYTES = 1 << 20;

export function localTable<Handle>(
  format: string,
  identity: string,
  fields: readonly Field[],
  handle: Handle,
): StreamTable<Handle> {
  return { format, label: identity, identity, fields, bytes: NOMINAL_BYTES, expansion: 1, maxParts: 1, handle };
}

export function localReader(partition: string): StreamSource<unknown, unknown, Batch>['reader'] {
  return (_, { settings }) => ({
    *read(rows) {
      for (const batch of slices(rows, settings.batchRows)) yield { partition, batch };
    },
  });
}
