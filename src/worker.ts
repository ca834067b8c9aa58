// The entry point of a worker thread.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { connectors } from '../connectors/index.js';
import { serve } from './runtime/worker.js';

serve(parentPort as MessagePort, workerData as number, connectors);
