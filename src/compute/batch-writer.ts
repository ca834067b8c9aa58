import type { Batch } from './batch.js';

/** Takes the batches of one partition, for a sink. */
export interface BatchWriter {
  write(batch: Batch): void;
  /** Makes what was written ready to be committed. */
  finish(): void | Promise<void>;
  /** Frees its resources, whether or not it finished. */
  close(): void;
}
