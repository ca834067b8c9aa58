// Listens for the web UI, and holds no process open. HTTP and the routes load with the first connection, so that a job
// which nobody looks at does not pay for them.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { SluiceError } from '../errors.js';
import type { Served, Shown } from '../monitor/outlets.js';
import type { Address } from '../settings.js';

const LOOPBACK = '127.0.0.1';
const PORTS_TRIED = 100;
/** A server's own `close` waits for its connections. */
const CLOSING = 'closing';

const ignore = (): void => undefined;

export async function serveUi(port: number, shown: Shown): Promise<Served> {
  const server = serverFor('uiRoutes', shown);
  const last = port === 0 ? 0 : Math.min(port + PORTS_TRIED - 1, 65_535);
  for (let next = port; next <= last; next++)
    if (await listen(server, { host: LOOPBACK, port: next })) return served(server);
  throw new SluiceError('IO_FAILED', `The ports from ${port} to ${last} are all in use. Choose another.`);
}

/** For a Prometheus or a probe on another machine, which may know this one by any name. It serves no page. */
export async function serveMetrics(address: Address, shown: Shown): Promise<Served> {
  const server = serverFor('probeRoutes', shown);
  if (await listen(server, address)) return served(server);
  throw new SluiceError(
    'IO_FAILED',
    `Port ${address.port} of ${address.host} is in use. Set another sluice.metrics.address.`,
  );
}

function serverFor(routes: 'uiRoutes' | 'probeRoutes', shown: Shown): Server {
  const sockets = new Set<Socket>();
  let speaker: Promise<(socket: Socket) => void> | undefined;
  const server = createServer({ pauseOnConnect: true }, (socket) => {
    sockets.add(socket);
    socket
      .unref()
      .on('error', ignore)
      .on('close', () => sockets.delete(socket));
    speaker ??= import('./routes.js').then((all) => all.speakHttp(all[routes](shown)));
    speaker.then(
      (speak) => speak(socket),
      () => socket.destroy(),
    );
  });
  return server.on(CLOSING, () => sockets.forEach((socket) => socket.destroy())).unref();
}

/** False if the port is taken. */
async function listen(server: Server, address: Address): Promise<boolean> {
  try {
    // A worker of Node's cluster module would otherwise share the port with its siblings.
    await once(server.listen({ ...address, exclusive: true }), 'listening');
    // Such as too many open files, which must not end the job.
    server.on('error', ignore);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return false;
    throw error;
  }
}

function served(server: Server): Served {
  const { address, port } = server.address() as AddressInfo;
  const close = async (): Promise<void> => {
    server.close().emit(CLOSING);
    await once(server, 'close');
  };
  return { url: `http://${address}:${port}`, close };
}
