// The HTTP side of the web UI. It changes nothing, and holds no process open.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { messageOf, SluiceError } from '../errors.js';
import type { Served, Shown } from '../monitor/outlets.js';
import { withoutSecrets } from '../secrets.js';
import type { Address } from '../settings.js';
import { Catalog } from './catalog.js';
import { healthOf } from './health.js';

const LOOPBACK = '127.0.0.1';
const PORTS_TRIED = 100;
/** Any port, since a tunnel may have another. A site whose name has been pointed at this machine has none of these. */
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[::1])(:\d+)?$/i;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

const FILES: ReadonlyMap<string, readonly [file: string, type: string]> = new Map([
  ['/', ['index.html', 'text/html']],
  ['/page.js', ['page.js', 'text/javascript']],
  ['/page.css', ['page.css', 'text/css']],
  ['/icon.svg', ['icon.svg', 'image/svg+xml']],
]);

interface Answer {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer;
}

type Router = (path: string, request: IncomingMessage) => Answer | Promise<Answer>;

const plain = (status: number, text: string): Answer => ({ status, type: 'text/plain', body: `${text}\n` });
const json = (status: number, value: unknown): Answer => ({
  status,
  type: 'application/json',
  body: JSON.stringify(value),
});
const NOT_FOUND = plain(404, 'There is nothing at this address.');

async function answerProbe(path: string, catalog: Catalog): Promise<Answer> {
  if (path === '/health') {
    const health = healthOf(catalog);
    return json(health.status === 'ok' ? 200 : 503, health);
  }
  if (path !== '/metrics') return NOT_FOUND;
  const { metricsOf } = await import('./metrics.js');
  return { status: 200, type: 'text/plain; version=0.0.4', body: await metricsOf(catalog) };
}

export async function serveUi(port: number, shown: Shown): Promise<Served> {
  const catalog = new Catalog(shown);
  const server = serverFor((path, { headers }) => {
    if (!OWN_HOST.test(headers.host ?? '')) return plain(403, `Open this as localhost or ${LOOPBACK}.`);
    const file = FILES.get(path);
    if (file)
      return {
        status: 200,
        type: file[1],
        body: readFileSync(createRequire(import.meta.url).resolve(`#ui/${file[0]}`)),
      };
    if (!path.startsWith('/_page/')) return answerProbe(path, catalog);
    const found = catalog.find(path.split('/').slice(2));
    return found ? json(200, found) : plain(404, 'This is not kept, or no longer.');
  });
  const last = port === 0 ? 0 : Math.min(port + PORTS_TRIED - 1, 65_535);
  for (let next = port; next <= last; next++)
    if (await listen(server, { host: LOOPBACK, port: next })) return served(server);
  throw new SluiceError('IO_FAILED', `The ports from ${port} to ${last} are all in use. Choose another.`);
}

/** For a Prometheus or a probe on another machine, which may know this one by any name. It serves no page. */
export async function serveMetrics(address: Address, shown: Shown): Promise<Served> {
  const catalog = new Catalog(shown);
  const server = serverFor((path) => answerProbe(path, catalog));
  if (await listen(server, address)) return served(server);
  throw new SluiceError(
    'IO_FAILED',
    `Port ${address.port} of ${address.host} is in use. Set another sluice.metrics.address.`,
  );
}

function serverFor(router: Router): Server {
  const answer = async (request: IncomingMessage): Promise<Answer> => {
    if (request.method !== 'GET' && request.method !== 'HEAD') return plain(405, 'This is read-only.');
    try {
      return await router((request.url ?? '').split('?')[0], request);
    } catch (error) {
      return plain(500, withoutSecrets(messageOf(error)));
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
