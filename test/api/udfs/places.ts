// UDFs that workers load by themselves.
import { threadId } from 'node:worker_threads';
import { functions as F } from 'sluice';

const RATE = 3;

export function thread(): number {
  return threadId;
}

export function tripled(value: bigint): bigint {
  if (value === 13n) throw new Error('unlucky');
  return value * BigInt(RATE);
}

export const halved = F.udf((value) => Number(value) / 2, 'double', { name: 'halved', module: import.meta.url });
