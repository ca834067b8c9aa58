// Importing this starts the shared Spark, unless `SLUICE_SPARK` describes one that is running.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { onTestFinished } from 'vitest';
import { peer } from './peers.js';
import { newSession } from './sessions.js';

const spark = await peer('spark');

/** The Spark of the integration tests: `{ master, logFile, pid }`. */
export const sharedSpark = () => spark;

export const sparkSession = (config = {}) => newSession({ 'spark.master': sharedSpark().master, ...config });

/** For thousands of tiny queries, on which Spark would spend its time compiling loops and planning again. */
export const INTERPRETED = {
  'spark.sql.codegen.wholeStage': false,
  'spark.sql.codegen.factoryMode': 'NO_CODEGEN',
  'spark.sql.adaptive.enabled': false,
  'spark.sql.shuffle.partitions': 1,
  'spark.sql.leafNodeDefaultParallelism': 1,
};

export const QUIET = { 'sluice.spark.warnings': false };

/** Stands between a client and Spark until the test ends. With `tls`, a key and a certificate, it ends TLS there. */
export async function startProxy({ master = sharedSpark().master, tls } = {}) {
  const sockets = new Set();
  const proxy = { connections: 0, bytesDown: 0, bytesUp: 0, isOpen: true, cutEvery: Infinity };
  proxy.cut = () => sockets.forEach((socket) => socket.destroy());
  const relay = (client) => {
    if (!proxy.isOpen) return client.destroy();
    const server = connect(Number(master.split(':').at(-1)), '127.0.0.1');
    const before = proxy.bytesDown;
    proxy.connections++;
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('error', () => undefined).on('close', () => (sockets.delete(from), to.destroy()));
      from.pipe(to);
    }
    client.on('data', ({ length }) => (proxy.bytesUp += length));
    server.on('data', ({ length }) => (proxy.bytesDown += length) - before > proxy.cutEvery && proxy.cut());
  };
  const listener = tls ? createTlsServer({ ...tls, ALPNProtocols: ['h2'] }, relay) : createServer(relay);
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => (listener.close(), proxy.cut()));
  const { port } = listener.address();
  return Object.assign(proxy, { port, master: `sc://127.0.0.1:${port}` });
}
