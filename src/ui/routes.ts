// What each address answers.
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { messageOf } from '../errors.js';
import type { Shown } from '../monitor/outlets.js';
import { withoutSecrets } from '../secrets.js';
import { Catalog } from './catalog.js';
import { healthOf } from './health.js';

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

const IDLE_MILLIS = 60_000;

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

type Router = (request: IncomingMessage) => Answer | Promise<Answer>;

const plain = (status: number, text: string): Answer => ({ status, type: 'text/plain', body: `${text}\n` });
const json = (status: number, value: unknown): Answer => ({
  status,
  type: 'application/json',
  body: JSON.stringify(value),
});

function readOnly(answer: (path: string) => Answer | Promise<Answer>): Router {
  return ({ method, url = '' }) =>
    method === 'GET' || method === 'HEAD' ? answer(url.split('?')[0]) : plain(405, 'This is read-only.');
}

async function answerProbe(path: string, catalog: Catalog): Promise<Answer> {
  if (path === '/health') {
    const health = healthOf(catalog);
    return json(health.status === 'ok' ? 200 : 503, health);
  }
  if (path !== '/metrics') return plain(404, 'There is nothing at this address.');
  const { metricsOf } = await import('./metrics.js');
  return { status: 200, type: 'text/plain; version=0.0.4', body: await metricsOf(catalog) };
}

export function probeRoutes(shown: Shown): Router {
  const catalog = new Catalog(shown);
  return readOnly((path) => answerProbe(path, catalog));
}

export function uiRoutes(shown: Shown): Router {
  const catalog = new Catalog(shown);
  const router = readOnly((path) => {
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
  return (request) =>
    OWN_HOST.test(request.headers.host ?? '') ? router(request) : plain(403, 'Open this as localhost or 127.0.0.1.');
}

/** Gives a function that takes over a connection. */
export function speakHttp(router: Router): (socket: Socket) => void {
  const server = createServer((request, response) => {
    void new Promise<Answer>((resolve) => resolve(router(request)))
      .catch((error: unknown) => plain(500, withoutSecrets(messageOf(error))))
      .then(({ status, type, body }) => {
        response
          .writeHead(status, { ...HEADERS, allow: 'GET, HEAD', 'content-type': `${type}; charset=utf-8` })
          .end(body);
      });
  });
  return (socket) => {
    if (socket.destroyed) return;
    server.emit('connection', socket);
    socket.setTimeout(IDLE_MILLIS).resume();
  };
}
