import { statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { startBroker } from '../../../scripts/kafka/broker.js';
import { generateTrips, LiveJob, replayToTopic, threads } from '../../support/crash.js';
import { javaClient, sharedBroker } from '../../support/kafka.js';

const SINKS = ['files', 'Kafka'];

const { brokers } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());
const files = await generateTrips(3000, 3);
const topic = await replayToTopic(files, brokers);
const newJob = (sink) => new LiveJob({ files, topic, sink, brokers, java, maxRows: 500 });

describe.each(SINKS)('a torn newest checkpoint, into %s', (sink) => {
  async function tornJob(logs) {
    const job = newJob(sink);
    expect(await job.crash({ at: 'open checkpoint/offsets/4' })).toBeDefined();
    for (const log of logs.split(' and ')) {
      const path = join(job.checkpoint, log, String(job.newest(log)));
      truncateSync(path, statSync(path).size >> 1);
    }
    return job;
  }

  test.each(['offsets', 'state', 'commits', 'offsets and state', 'offsets and commits', 'state and commits'])(
    'in %s loses and repeats nothing',
    async (logs) => (await tornJob(logs)).finish(),
  );

  test('in all three logs is refused, since the output already has that epoch', async () => {
    const job = await tornJob('offsets and state and commits');
    expect(await job.start().done).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/CORRUPT_CHECKPOINT.*the output has epoch 3/),
    });
  });
});

test("a live process's lock refuses a second one, and a dead one's does not", async () => {
  const job = newJob('Kafka');
  const first = job.start({ drain: undefined });
  await first.until(() => first.epochsWithOutput() > 0);
  expect(await job.start().done).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`CHECKPOINT_IN_USE.*process ${first.child.pid} `),
  });
  first.child.kill('SIGKILL');
  expect((await first.done).signal).toBe('SIGKILL');
  await job.finish();
});

test('running jobs carry on through a kill and restart of the broker', async () => {
  // A broker of its own, since other tests run at the same time.
  const broker = await startBroker({ quickStart: true });
  onTestFinished(() => broker.stop('SIGKILL'));
  const own = { brokers: broker.brokers, topic: await replayToTopic(files, broker.brokers) };
  const jobs = SINKS.map((sink) => new LiveJob({ files, sink, ...own, maxRows: 20 }));
  const runs = jobs.map((job) => job.start(threads(2, 2)));
  // Whichever is ahead is paused, so that it cannot finish while the other starts.
  await Promise.all(
    runs.map((run) => run.until(() => run.epochsWithOutput() >= 3).then(() => run.child.kill('SIGSTOP'))),
  );
  const printed = runs.map(({ output }) => output.stdout);
  const restarted = broker.restart('SIGKILL');
  for (const { child } of runs) child.kill('SIGCONT');
  await restarted;
  // Neither had printed its summary, so both met the outage.
  expect(printed).toEqual(['', '']);
  const reader = javaClient(broker.brokers);
  onTestFinished(() => reader.close());
  for (const [index, job] of jobs.entries()) {
    const { code, stderr } = await runs[index].done;
    expect(code, stderr).toBe(0);
    await Object.assign(job, { java: reader }).expectComplete();
  }
});
