import { expect, test } from 'vitest';
import { flags } from '../../support/cli.js';
import { expectRowsOfFileJob, replayToTopic, succeed } from '../../support/crash.js';
import { dataPath, freshPath, hasData } from '../../support/files.js';
import { sharedBroker } from '../../support/kafka.js';

const { brokers } = sharedBroker();

test.runIf(hasData)('real trips through a topic of six partitions give the rows of the file job', async () => {
  const [files, out] = [dataPath('taxi/csv/green/*/*'), freshPath()];
  const topic = await replayToTopic(files, brokers);
  const options = { brokers, topic, drain: true, out, checkpoint: freshPath(), 'max-rows': 20_000 };
  const { stdout } = await succeed(['run', 'taxi-live', ...flags(options)]);
  expect(stdout).toMatch(/of which 0 came too late/);
  expect(await expectRowsOfFileJob(out, files)).toBe(163_434);
});
