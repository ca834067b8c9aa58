// Whole programs on Kafka, among them the examples of the manual that ../manual.test.ts leaves out.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startNode } from '../../support/cli.js';
import { succeed } from '../../support/crash.js';
import { folder, freshPath, snapshot } from '../../support/files.js';
import { javaClient, sharedBroker, uniqueName } from '../../support/kafka.js';
import { PAGES } from '../../support/manual.js';

const { brokers, secure } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());

const cwd = folder();
mkdirSync(join(cwd, 'node_modules'));
symlinkSync(resolve('.'), join(cwd, 'node_modules/sluice'));
symlinkSync(resolve('node_modules/rxjs'), join(cwd, 'node_modules/rxjs'));

function runScript(code) {
  const { child, done } = startNode(['--input-type=module', '-e', code], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  return done;
}

test('a script that logs in leaves no password in its plan or checkpoint, and exits by itself', async () => {
  const [topic, copy, checkpoint] = [await java.createTopic({ partitions: 2 }), uniqueName(), freshPath()];
  await java.produce(topic, ['{"id":1}']);
  const { sasl, ca, username, password } = secure;
  const access = { brokers: sasl, ssl: { ca }, sasl: { mechanism: 'scram-sha-256', username, password } };
  const { code, stdout, stderr } = await runScript(`
    import { Session } from 'sluice';
    const access = ${JSON.stringify(access)};
    const session = Session.builder().master('local[2]').config('sluice.minBytesPerThread', 0).getOrCreate();
    const rows = await session.readStream.kafka({ ...access, topic: '${topic}', schema: 'id INT' });
    await rows.explain();
    const query = await rows.writeStream
      .option('checkpointLocation', ${JSON.stringify(checkpoint)})
      .kafka({ ...access, topic: '${copy}' });
    await query.processAllAvailable();
    await query.stop();`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  await expect.poll(() => java.consume(copy)).toMatchObject([{ value: '{"id":1}' }]);
  for (const text of [stdout, JSON.stringify(snapshot(checkpoint))]) {
    expect(text).toContain(topic);
    expect(text).not.toContain(password);
  }
});

test('the examples of the manual run', async () => {
  const blocks = PAGES.flatMap((page) => [...readFileSync(page, 'utf8').matchAll(/^```(js|sh) kafka\n([^]*?)^```$/gm)]);
  expect(blocks).not.toEqual([]);
  await succeed('taxi generate --rows 2000 --out demo/data'.split(' '), { cwd });
  await java.createTopic({ topic: 'trips' });
  // The names are fixed, and the broker may serve another run.
  onTestFinished(() => java.deleteTopic('trips').then(() => java.deleteTopic('long-trips')));
  await java.produce('trips', ['{"zone":1,"total":99.5}', '{"zone":2,"total":100.5}']);

  for (const [, language, written] of blocks) {
    const code = written.replaceAll('127.0.0.1:9092', brokers);
    // An example must reach no broker but the test's own.
    expect(code).not.toContain(':9092');
    if (language === 'js') {
      expect(await runScript(code), code).toMatchObject({ code: 0, stderr: '' });
    } else {
      for (const line of code.split('\n').filter((it) => it.startsWith('sluice ')))
        await succeed(line.replaceAll("'", '').split(' ').slice(1), { cwd });
    }
  }
  await expect.poll(() => java.consume('long-trips')).toMatchObject([{ key: '2', value: '{"zone":2,"total":100.5}' }]);
});
