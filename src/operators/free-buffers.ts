// Keeps dead batches from piling up. Their buffers lie outside V8's heap, and loops make few objects, so V8 would let
// 32 MB of them gather before a minor collection, and then take the total for a reason to mark the whole heap.
// Only a process-wide flag lets code ask for a collection, so this brings one about.
import v8 from 'node:v8';

/** How many bytes of buffers may be made between two minor collections. At twice this, V8 starts a major one. */
const BUFFER_BYTES = 4 << 20;

/** Arrays of this length are too small for the space of large objects. */
const FILLER_LENGTH = 4096;
const SLOT_BYTES = 8;

/** Reachable, so that the optimiser cannot leave the allocations out. */
const fillers: unknown[] = [undefined];
let leastBytes = Infinity;

/** Best called between two batches, when few buffers are alive. One that outlives two calls may stay for long. */
export function freeDeadBuffers(): void {
  const bytes = v8.getHeapStatistics().external_memory;
  leastBytes = Math.min(leastBytes, bytes);
  if (bytes - leastBytes < BUFFER_BYTES) return;
  const room = v8.getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.space_available_size ?? 0;
  // Filling a large young generation would cost more than it saves.
  if (bytes - leastBytes < 2 * room) return;
  for (let filled = 0; filled <= room; filled += FILLER_LENGTH * SLOT_BYTES) fillers[0] = new Array(FILLER_LENGTH);
  leastBytes = bytes;
}
