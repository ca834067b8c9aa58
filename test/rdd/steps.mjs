import { threadId } from 'node:worker_threads';

export const byThread = () => [threadId > 0 ? 'worker' : 'caller', 1];
export const add = (a, b) => a + b;
