import { expect, onTestFinished } from 'vitest';

/** Gives a function that ends a live worker among those started from now on, and settles when it is gone. */
export function watchWorkers() {
  const workers = [];
  const keep = (worker) => workers.push(worker);
  process.on('worker', keep);
  onTestFinished(() => void process.off('worker', keep));
  const live = () => workers.findLast(({ threadId }) => threadId !== -1);
  return async () => {
    await expect.poll(live).toBeDefined();
    await live().terminate();
  };
}
