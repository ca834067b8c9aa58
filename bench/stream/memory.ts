// Whether memory stays flat on a long run, and behind a sink that cannot keep up.
import { join } from 'node:path';
import { median } from '../measure.js';
import { report } from '../report.js';
import { events } from './events.js';
import { createTopic, produce } from './kafka.js';
import { launch, runFor, type Running, SCRATCH } from './launch.js';
import { EVENTS_PER_SECOND } from './task.js';

interface Sample {
  readonly bytes: number;
  readonly rowsRead: number;
  readonly rowsWritten: number;
}

/** A one-minute window closes every second. */
const SPEED = 60;
const SLOW_SINK_SECONDS = 480;
const BATCH = 2000;

/** The first fifth is left out, since the heaps and the compiled code are still growing then. */
function reportGrowth(title: string, { lines }: Running): void {
  const samples = lines.map((line) => JSON.parse(line) as Sample);
  const last = samples.at(-1);
  if (!last?.rowsWritten) throw new Error('The query wrote nothing.');
  const fifths = [0, 1, 2, 3, 4].map((fifth) => {
    const part = samples.slice((samples.length * fifth) / 5, (samples.length * (fifth + 1)) / 5);
    return Math.round(median(part.map(({ bytes }) => bytes)) / 2 ** 20);
  });
  console.log(`\n${title}: ${last.rowsRead} rows read, ${last.rowsWritten} written`);
  console.log(`  ${'RSS in each fifth'.padEnd(30)}${fifths.join(', ')} MiB`);
  report('last fifth / second', `${fifths[4]} / ${fifths[1]} MiB`, fifths[4] / fifths[1], 'at most', 1.1);
}

async function longRun(brokers: string, seconds: number): Promise<void> {
  const task = { brokers, topic: 'windows', output: join(SCRATCH, 'windows') };
  await createTopic(brokers, task.topic);
  const producer = launch('producer', { ...task, job: 'produce', speed: SPEED });
  const sluice = launch('sluice', { ...task, job: 'windows' });
  await runFor(seconds, producer, sluice);
  await Promise.all([producer.stop(), sluice.stop()]);
  reportGrowth(`memory, ${seconds} s at ${EVENTS_PER_SECOND} events a second`, sluice);
}

function* waitingEvents(count: number): Generator<string[]> {
  for (let first = 0; first < count; first += BATCH) yield events(first, BATCH, Date.now());
}

async function slowSink(brokers: string, seconds: number): Promise<void> {
  // The sink cannot take quite this many in the time.
  const [topic, count] = ['slow-sink', seconds * EVENTS_PER_SECOND];
  await createTopic(brokers, topic);
  await produce(brokers, topic, waitingEvents(count));
  const sluice = launch('sluice', { job: 'slow-sink', brokers, topic, output: '' });
  await runFor(seconds, sluice);
  await sluice.stop();
  reportGrowth(`memory, ${seconds} s behind a slow sink with ${count} events waiting`, sluice);
}

export async function memory(brokers: string, seconds: number = 600): Promise<void> {
  // They are separate processes, and neither is timed.
  await Promise.all([longRun(brokers, seconds), slowSink(brokers, Math.min(seconds, SLOW_SINK_SECONDS))]);
}
