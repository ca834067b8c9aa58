import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { flags, sluice } from '../../support/cli.js';
import { folder, snapshot } from '../../support/files.js';

const WHOLE = 'PAR1 some trips PAR1';
const whole = (response) => response.end(WHOLE);
const status = (code) => (response) => response.writeHead(code).end();
const dropped = (response) =>
  response.writeHead(200, { 'content-length': 999 }).write('PAR1', () => response.destroy());
const short = (response) => response.end('PAR1 some tr');

/** Downloads from a server that gives these answers for trips in turn, and then the last again. */
async function download(answers, options = {}) {
  const requests = [];
  const server = createServer(({ url }, response) => {
    if (url === '/misc/taxi_zone_lookup.csv') response.end('zones');
    else answers[Math.min(requests.push(url), answers.length) - 1](response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const all = {
    out: folder(),
    from: '2020-12',
    service: 'green',
    'base-url': `http://127.0.0.1:${server.address().port}`,
    ...options,
  };
  const result = await sluice(['taxi', 'download', ...flags(all)]);
  const files = Object.entries(snapshot(all.out)).filter(([name, text]) => text !== null && name.startsWith('green'));
  return { ...result, requests, files: Object.fromEntries(files) };
}

test('it fetches each month that is not there yet', async () => {
  const out = folder({ 'green/green_tripdata_2020-12.parquet': 'mine' });
  expect(await download([whole], { out, to: '2021-01' })).toMatchObject({
    code: 0,
    requests: ['/trip-data/green_tripdata_2021-01.parquet'],
    files: { 'green/green_tripdata_2020-12.parquet': 'mine', 'green/green_tripdata_2021-01.parquet': WHOLE },
  });
});

test('it tries again after a server error and a dropped connection', async () => {
  const { code, files } = await download([status(503), dropped, whole]);
  expect([code, files]).toEqual([0, { 'green/green_tripdata_2020-12.parquet': WHOLE }]);
});

test.each([
  [short, 2, /not a whole Parquet file/],
  [dropped, 2, /DOWNLOAD_FAILED/],
  [status(403), 1, /no such file/],
])('a failure leaves no half file, case %#', async (answer, tries, message) => {
  const { code, stderr, requests, files } = await download([answer], { retries: 1 });
  expect([code, stderr, requests.length, files]).toEqual([1, expect.stringMatching(message), tries, {}]);
});
