// Keeps the Python, the Kafka broker and the Spark that the integration tests share. Each is made ready when a test
// file first asks for it (see test/support/peers.ts), so a file that needs none starts at once.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { startBroker } from '../../scripts/kafka/broker.js';
import { HOST } from '../../scripts/ports.js';
import { python } from '../../scripts/python.js';
import { startSpark } from '../../scripts/spark/server.js';

export default async function setup(project) {
  const stops = [];
  let installing = Promise.resolve();

  /** One at a time, since two would overwrite each other's files, and not in this process, which serves the tests. */
  function install(...names) {
    const args = ['node_modules/jiti/lib/jiti-cli.mjs', 'scripts/install-peers.ts', ...names];
    const installed = installing.then(() => promisify(execFile)(process.execPath, args));
    installing = installed.catch(() => undefined);
    return installed;
  }

  const starters = {
    python: () => install('python').then(() => python()),

    async kafka() {
      await install('kafka');
      if (process.env.SLUICE_KAFKA) return JSON.parse(process.env.SLUICE_KAFKA);
      const properties = { 'log.cleaner.backoff.ms': 200 };
      const { brokers, secure, stop } = await startBroker({ secure: true, quickStart: true, properties });
      stops.push(() => stop('SIGKILL'));
      return { brokers, secure };
    },

    async spark() {
      await install('python', 'spark-kafka');
      if (process.env.SLUICE_SPARK) return JSON.parse(process.env.SLUICE_SPARK);
      // Hundreds of cases fail on purpose, and Spark would run each four times.
      const { stop, ...server } = await startSpark({ quickStart: true, config: { 'spark.task.maxFailures': 2 } });
      stops.push(stop);
      return server;
    },
  };

  const started = {};
  const server = createServer(({ url }, response) => {
    const name = url.slice(1);
    (started[name] ??= starters[name]()).then(
      (peer) => response.end(JSON.stringify({ peer })),
      (error) => response.end(JSON.stringify({ error: error.message })),
    );
  });
  await once(server.listen(0, HOST), 'listening');
  project.provide('peers', `http://${HOST}:${server.address().port}`);

  return async () => {
    server.close();
    await Promise.allSettled(Object.values(started));
    await Promise.all(stops.map((stop) => stop()));
  };
}
