// Knows whether a call comes from a stream's own sink function. The epoch waits for that function, so the function must
// not wait for the epoch.

import { AsyncLocalStorage } from 'node:async_hooks';

const current = new AsyncLocalStorage<{ queryId: string | undefined }>();

export async function runInEpoch(queryId: string, action: () => unknown): Promise<void> {
  const epoch: { queryId: string | undefined } = { queryId };
  try {
    await current.run(epoch, action);
  } finally {
    // A timer that the function has left behind is outside.
    epoch.queryId = undefined;
  }
}

/** The id of the query whose epoch is waiting for the caller, if one is. */
export function waitingQuery(): string | undefined {
  return current.getStore()?.queryId;
}
