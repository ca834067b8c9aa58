import { afterAll, expect, test } from 'vitest';
import { generateTrips, LiveJob, replayToTopic } from '../../support/crash.js';
import { javaClient, sharedBroker } from '../../support/kafka.js';

const { brokers } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());
const files = await generateTrips(3000, 4);

// Kafka's commit falls between the last step of `state` and the first of `commits`.
const CHECKPOINT_STEPS = [
  'start: rename checkpoint/query.new',
  'first epoch: rm checkpoint/state/N',
  ...['first', 'later'].flatMap((epoch) =>
    ['offsets', 'state', 'commits'].flatMap((log) =>
      ['open', 'write', 'fsync'].map((action) => `${epoch} epoch: ${action} checkpoint/${log}/N`),
    ),
  ),
];
const FOLDER_STEPS = ['new', 'draft'].flatMap((stage) =>
  ['open', 'write', 'fsync', 'rename'].map((action) =>
    expect.stringMatching(`epoch: ${action} out/_sluice/.*/N.${stage}$`),
  ),
);

test.each(['files', 'Kafka'])('a crash at each step of a commit loses and repeats nothing in %s', async (sink) => {
  const topic = sink === 'Kafka' ? await replayToTopic(files, brokers) : undefined;
  const crashes = [];
  // Each run recovers from the last crash and dies at a new kind of step, until a whole job meets none.
  for (let before = -1; crashes.length > before;) {
    before = crashes.length;
    const job = new LiveJob({ files, topic, sink, brokers, java, maxRows: 250 });
    for (let kind; (kind = await job.crash({ except: crashes }));) {
      crashes.push(kind);
      if (sink === 'files') await job.expectSoundFiles();
    }
    await job.expectComplete();
  }
  expect(crashes).toEqual(expect.arrayContaining([...CHECKPOINT_STEPS, ...(sink === 'files' ? FOLDER_STEPS : [])]));
});
