import { LinearRegression, loadModel } from 'sluice/ml';
import { afterAll, expect, test } from 'vitest';
import { file, freshPath } from '../../support/files.js';
import { javaClient, sharedBroker } from '../../support/kafka.js';
import { newSession, tuples } from '../../support/sessions.js';

const { brokers } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());

test('a model that was fitted on a file and saved scores a topic', async () => {
  const [session, saved, topic] = [newSession(), freshPath('fare.json'), await java.createTopic()];
  const trips = await session.read.csv(file('trips.csv', '1,5.5\n2,8\n4,13\n'), { schema: 'miles INT, fare DOUBLE' });
  await (await new LinearRegression({ label: 'fare', features: ['miles'] }).fit(trips)).save(saved);
  await java.produce(topic, ['{"miles":10}', '{"miles":0.5}', '{}']);
  const rides = await session.readStream.kafka({ brokers, topic, schema: 'miles DOUBLE' });
  const { writeStream } = (await loadModel(saved)).transform(rides);
  const query = await writeStream.trigger({ availableNow: true }).format('memory').queryName('scored').start();
  await query.awaitTermination();
  expect(await tuples(session.table('scored').orderBy('miles'))).toEqual([
    [null, null],
    [0.5, expect.closeTo(4.25, 9)],
    [10, expect.closeTo(28, 9)],
  ]);
});
