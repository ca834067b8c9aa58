// The main loop of a worker thread.
import type { MessagePort } from 'node:worker_threads';
import type { Connectors } from '../plan/connector.js';
import { PostOffice } from './post-office.js';
import { DRIVER, type Envelope, packError, type QuerySpec, type Report, type ToWorker } from './protocol.js';
import { runTasks } from './tasks.js';

const PROGRESS_MILLIS = 100;

export function serve(driver: MessagePort, host: number, connectors: Connectors): void {
  const peers = new Map([[DRIVER, driver]]);
  const post = new PostOffice(host, (peer, envelope, transfer) => peers.get(peer)?.postMessage(envelope, transfer));
  const stoppers = new Map<number, () => void>();
  const report = (message: Report): void => driver.postMessage(message);

  function start(spec: QuerySpec): void {
    const query = spec.id;
    const counts = { rows: 0, bytes: 0 };
    const timer = setInterval(() => report({ kind: 'progress', query, host, counts }), PROGRESS_MILLIS);
    const tasks = runTasks(spec, { post, connectors }, counts).subscribe({
      error: (error: unknown) => report({ kind: 'failed', query, error: packError(error) }),
    });
    stoppers.set(query, () => {
      tasks.unsubscribe();
      clearInterval(timer);
      stoppers.delete(query);
      report({ kind: 'stopped', query, host, counts });
    });
  }

  driver.on('message', (message: ToWorker) => {
    switch (message.kind) {
      case 'envelope':
        return post.deliver(message);
      case 'start':
        return start(message.spec);
      case 'stop':
        return stoppers.get(message.query)?.();
      case 'peer':
        peers.set(message.host, message.port);
        message.port.on('message', (envelope: Envelope) => post.deliver(envelope));
    }
  });
}
