// The HTTP side of the web UI. It changes nothing, and holds no process open.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, SluiceError } from '../errors.js';
import type { Served, Shown } from '../monitor/outlets.js';
import { withoutSecrets } from '../secrets.js';
import type { Address } from '../settings.js';
import type { Answer, Router } from './routes.js';

const LOOPBACK = '127.0.0.1';
const PORTS_TRIED = 100;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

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

/** The routes load with the first request, so that a job which nobody looks at does not pay for them. */
function serverFor(routes: 'uiRoutes' | 'probeRoutes', shown: Shown): Server {
  let router: Promise<Router> | undefined;
  const answer = async (request: IncomingMessage): Promise<Answer> => {
    try {
      return await (
        await (router ??= import('./routes.js').then((all) => all[routes](shown)))
      )(request);
    } catch (error) {
      return { status: 500, type: 'text/plain', body: withoutSecrets(messageOf(error)) };
    }
  };
  return createServer((request, response) => {
    void answer(request).then(({ status, type, body }) => {
      response
        .writeHead(status, { ...HEADERS, allow: 'GET, HEAD', 'content-type': `${type}; charset=utf-8` })
        .end(body);
    });
  })
    .on('connection', (socket) => socket.unref())
    .unref();
}

/** False if the port is taken. */
async function listen(server: Server, address: Address): Promise<boolean> {
  try {
    // A worker of Node's cluster module would otherwise share the port with its siblings.
    await once(server.listen({ ...address, exclusive: true }), 'listening');
    // Such as too many open files, which must not end the job.
    server.on('error', () => undefined);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return false;
    throw error;
  }
}

function served(server: Server): Served {
  const { address, port } = server.address() as AddressInfo;
  const close = async (): Promise<void> => {
    server.close().closeAllConnections();
    await once(server, 'close');
  };
  return { url: `http://${address}:${port}`, close };
}
