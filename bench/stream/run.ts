// `npm run bench:stream`: Sluice on a real Kafka broker, beside Spark Structured Streaming and a plain kafkajs loop.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { startBroker } from '../../scripts/kafka/broker.js';
import { backlog } from './backlog.js';
import { latency } from './latency.js';
import { compilePrograms, sparkSetup } from './launch.js';
import { memory } from './memory.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: '5000000' },
    rounds: { type: 'string', default: '3' },
    seconds: { type: 'string' },
  },
});

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`--rows, --rounds and --seconds take a whole number above zero, not ${text}.`);
}

const [rows, rounds] = [count(values.rows), count(values.rounds)];
const seconds = values.seconds === undefined ? undefined : count(values.seconds);
const PARTS: Record<string, (brokers: string) => Promise<void>> = {
  backlog: (brokers) => backlog(brokers, rows, rounds),
  latency: (brokers) => latency(brokers, seconds),
  memory: (brokers) => memory(brokers, seconds),
};
const chosen = positionals.length > 0 ? [...new Set(positionals)] : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name))) throw new Error('The parts are backlog, latency and memory.');

// The broker and the programs are ended on exit, which a signal would skip.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
compilePrograms();
if (chosen.some((name) => name !== 'memory')) sparkSetup();
const broker = await startBroker();
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen) await PARTS[name](broker.brokers);
await broker.stop('SIGKILL');
