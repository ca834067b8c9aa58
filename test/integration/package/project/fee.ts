import { threadId } from 'node:worker_threads';

export function fee(total: number | null): { amount: number; thread: number } {
  return { amount: (total ?? 0) / 10, thread: threadId };
}
