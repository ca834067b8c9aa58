#!/usr/bin/env node
// The entry point of the command line.
import download from '../jobs/taxi-download.js';
import generate from '../jobs/taxi-generate.js';
import { main } from './cli/main.js';

const runnable = new Map([['taxi-revenue', () => import('../jobs/taxi-revenue.js')]]);

await main(process.argv.slice(2), { runnable, generate, download });
