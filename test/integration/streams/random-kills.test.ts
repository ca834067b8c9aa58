import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { generateTrips, LiveJob, replayToTopic, threads } from '../../support/crash.js';
import { javaClient, sharedBroker } from '../../support/kafka.js';

const KILLS = Number(process.env.SLUICE_KILLS ?? 10);

const { brokers } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());
const files = await generateTrips(6000, 3);
const topic = await replayToTopic(files, brokers);

/** A kill comes `millis` after so many epochs. With none, that is after the lock is taken, and falls in recovery. */
const moment = fc.record({
  epochs: fc.integer({ min: 0, max: 4 }),
  millis: fc.integer({ min: 0, max: 60 }),
  parallelism: fc.constantFrom({}, threads(1, 1), threads(2, 2), threads(2, 5), threads(3, 3)),
});

test.for(['files', 'Kafka'])(
  `${KILLS} kills at random moments lose and repeat nothing in %s`,
  { timeout: 300_000 + 30_000 * KILLS },
  async (sink) => {
    const moments = fc.sample(moment, { numRuns: 4 * KILLS + 10, unbiased: true });
    let round = 0;
    const newJob = () =>
      new LiveJob({ files, topic: round++ % 2 ? undefined : topic, sink, brokers, java, maxRows: 150 });
    let job = newJob();
    for (let kills = 0; kills < KILLS;) {
      const { epochs, millis, parallelism } = moments.pop();
      const lock = job.newest('lock');
      const run = job.start(parallelism);
      await run.until(() => job.newest('lock') > lock && run.epochsWithOutput() >= epochs);
      await sleep(epochs === 0 ? 4 * millis : millis);
      run.child.kill('SIGKILL');
      const { code, signal, stdout, stderr } = await run.done;
      expect([0, 'SIGKILL'], stderr).toContain(signal ?? code);
      if (sink === 'files') await job.expectSoundFiles();
      // The summary is printed once the query has ended, and a kill after that does not count.
      if (stdout === '') {
        kills++;
      } else {
        await job.expectComplete();
        job = newJob();
      }
    }
    await job.finish();
  },
);
