// The time from producing an event to reading the output that includes it.
// The query counts events by their stamp, so a rise in a stamp's count says how many of them have just come through.
import { report } from '../report.js';
import { client, createTopic } from './kafka.js';
import { launch, runFor } from './launch.js';
import { EVENTS_PER_SECOND } from './task.js';

interface Arrival {
  readonly sent: number;
  readonly millis: number;
  readonly events: number;
}

/** Enough for the JVM to compile its hot code. */
const WARM_UP_SECONDS = 30;
const PATIENCE_SECONDS = 120;

/** Adds to `arrivals` until the result is called. */
async function listen(brokers: string, topic: string, arrivals: Arrival[]): Promise<() => Promise<void>> {
  const counts = new Map<number, number>();
  const consumer = client(brokers).consumer({ groupId: topic, maxWaitTimeInMs: 500, readUncommitted: false });
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });
  await consumer.run({
    autoCommit: false,
    eachBatch: ({ batch }) => {
      const now = Date.now();
      for (const { value } of batch.messages) {
        const { sent, events } = JSON.parse(String(value)) as Omit<Arrival, 'millis'>;
        arrivals.push({ sent, millis: now - sent, events: events - (counts.get(sent) ?? 0) });
        counts.set(sent, events);
      }
      return Promise.resolve();
    },
  });
  return () => consumer.disconnect();
}

const eventsIn = (arrivals: readonly Arrival[]): number => arrivals.reduce((sum, { events }) => sum + events, 0);

function percentile(arrivals: readonly Arrival[], share: number): number {
  let below = eventsIn(arrivals) * share;
  return arrivals.toSorted((a, b) => a.millis - b.millis).find(({ events }) => (below -= events) <= 0)?.millis ?? NaN;
}

/** Gives the p99. */
async function measure(engine: 'sluice' | 'spark', brokers: string, seconds: number): Promise<number> {
  const task = { brokers, topic: `events-${engine}`, output: `totals-${engine}` };
  await createTopic(brokers, task.topic);
  await createTopic(brokers, task.output, 1);
  const arrivals: Arrival[] = [];
  const stopListening = await listen(brokers, task.output, arrivals);
  const programs = [launch(engine, { ...task, job: 'latency' }), launch('producer', { ...task, job: 'produce' })];
  const outputPasses = async (time: number): Promise<void> => {
    while ((arrivals.at(-1)?.sent ?? 0) < time) {
      if (Date.now() > time + PATIENCE_SECONDS * 1000) throw new Error(`${engine} does not keep up.`);
      await runFor(0.2, ...programs);
    }
  };
  await outputPasses(Date.now());
  const from = Date.now() + Math.min(WARM_UP_SECONDS, seconds) * 1000;
  const to = from + seconds * 1000;
  // The load goes on until the last of the measured events are through.
  await outputPasses(to + 2000);
  await Promise.all(programs.map((program) => program.stop()));
  await stopListening();

  const measured = arrivals.filter(({ sent }) => sent >= from && sent < to);
  const [p50, p99] = [percentile(measured, 0.5), percentile(measured, 0.99)];
  console.log(`  ${engine.padEnd(30)}p50 ${p50} ms, p99 ${p99} ms, over ${eventsIn(measured)} events`);
  return p99;
}

export async function latency(brokers: string, seconds: number = 45): Promise<void> {
  console.log(`\nlatency: ${seconds} s at ${EVENTS_PER_SECOND} events a second`);
  const [sluice, spark] = [await measure('sluice', brokers, seconds), await measure('spark', brokers, seconds)];
  report('p99, Sluice / Spark', `${sluice} ms / ${spark} ms`, sluice / spark, 'at most', 0.2);
}
