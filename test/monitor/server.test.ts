import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Subject } from 'rxjs';
import { functions as F } from 'sluice';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startNode } from '../support/cli.js';
import { file, freshPath } from '../support/files.js';
import { http, pageData } from '../support/http.js';
import { failure, newSession } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';

const WITH_UI = { 'spark.ui.enabled': true, 'spark.ui.port': 0, 'spark.app.id': 'it' };

async function takenPort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server;
}

test('the UI is off for a batch, on for a stream, and gone after stop', async () => {
  const [session, refusing] = [newSession({ 'spark.ui.port': 0 }), newSession({ 'spark.ui.enabled': false })];
  await session.range(1).count();
  expect(await session.uiWebUrl()).toBeUndefined();
  for (const each of [session, refusing]) await new Rig(each, 'a INT', (rows) => rows).start();
  expect(await refusing.uiWebUrl()).toBeUndefined();
  const url = await session.uiWebUrl();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(await http(url)).toMatchObject({
    status: 200,
    headers: { 'content-security-policy': expect.stringContaining("default-src 'none'") },
  });
  await session.stop();
  expect(await session.uiWebUrl()).toBeUndefined();
});

test('it takes a later port if its own is in use', async () => {
  const { port } = (await takenPort()).address();
  const url = await newSession({ ...WITH_UI, 'spark.ui.port': port }).uiWebUrl();
  expect(Number(new URL(url).port) - port).toSatisfy((later) => later > 0 && later < 100);
});

test('it answers only to its own names, and changes nothing', async () => {
  const url = await newSession(WITH_UI).uiWebUrl();
  const status = async (path, options) => (await http(url + path, options)).status;
  for (const path of ['/', '/_page/overview', '/metrics', '/health']) {
    for (const host of ['example.com', 'localhost.example.com', '127.0.0.1.example.com:4040'])
      expect(await status(path, { headers: { host } })).toBe(403);
    for (const host of ['localhost:9', '127.0.0.1', '[::1]:4040'])
      expect(await status(path, { headers: { host } })).toBe(200);
    for (const method of ['POST', 'PUT', 'DELETE']) expect(await status(path, { method })).toBe(405);
  }
  for (const path of ['/../package.json', '/_page/sessions/..%2Fx', '/_page/sessions/it/jobs/1', '/index.js'])
    expect(await status('', { path })).toBe(404);
});

test('no secret is shown or recorded', async () => {
  const history = freshPath();
  const secrets = {
    'spark.hadoop.fs.s3a.secret.key': 'from-a-setting',
    'my.url': 'jdbc://me:in-a-url@db/x?password=in-a-query',
  };
  const session = newSession({ ...WITH_UI, ...secrets, 'sluice.history': history, 'my.plain': 'shown' });
  const leak = F.udf(() =>
    Promise.reject(new Error('refused from-a-setting, from-an-option and sc://h:1/;x-key=in-a-master')),
  );
  await failure(
    session.readStream.kafka({ sasl: { mechanism: 'plain', username: 'u', password: 'from-an-option' } }),
    'INVALID_OPTION',
  );
  await failure(
    session.range(1).filter(F.col('id').cast('string').ne('from-a-setting')).select(leak()).collect(),
    'CALLBACK_FAILED',
  );
  const url = await session.uiWebUrl();
  const served = JSON.stringify(
    await Promise.all(['overview', 'sessions/it', 'sessions/it/jobs/1'].map((path) => pageData(url, path))),
  );
  await session.stop();
  for (const text of [served, readFileSync(join(history, 'sessions/it'), 'utf8')]) {
    expect(text).toMatch(/"my.plain":"shown".*refused \*+, \*+ and/);
    expect(text).not.toMatch(/from-a|in-a-/);
  }
});

test('metrics follow a stream, and health fails with it', async () => {
  const session = newSession({ 'spark.ui.port': 0 });
  const input = new Subject();
  const counts = (await session.readStream.from(input, 't TIMESTAMP'))
    .withWatermark('t', '0 seconds')
    .groupBy(F.window('t', '10 minutes'))
    .count();
  const query = await counts.writeStream
    .queryName('a "b"')
    .foreachBatch((rows) => rows.count())
    .start();
  for (const minute of [1, 2, 25, 3]) {
    input.next([at(minute)]);
    await query.processAllAvailable();
  }
  const url = await session.uiWebUrl();
  const { body, headers } = await http(`${url}/metrics`);
  expect(headers['content-type']).toMatch(/^text\/plain; version=0.0.4/);
  const ofStream = {
    running: 1,
    rows_read_total: 4,
    rows_written_total: 1,
    late_rows_total: 1,
    state_rows: 1,
    watermark_timestamp_seconds: at(25) / 1000,
  };
  for (const [name, value] of Object.entries(ofStream))
    expect(body).toContain(`\nsluice_stream_${name}{stream="a \\"b\\""} ${value}\n`);
  expect(body).toContain('# TYPE sluice_jobs_succeeded_total counter\nsluice_jobs_succeeded_total 1\n');
  const documented = readFileSync('docs/monitoring.md', 'utf8');
  for (const [, name] of body.matchAll(/^# TYPE (?:sluice_stream)?(\w+)/gm))
    expect(documented).toContain(`\`${name}\``);
  expect(await http(`${url}/health`)).toMatchObject({ status: 200, body: '{"status":"ok","failedStreams":[]}' });
  input.error(new Error('gone'));
  await failure(query.awaitTermination(), 'CALLBACK_FAILED');
  expect((await http(`${url}/health`)).status).toBe(503);
});

test('the address for metrics takes any Host, and has no page', async () => {
  const server = await takenPort();
  const address = `127.0.0.1:${server.address().port}`;
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => stderr.mockRestore());
  await newSession({ 'sluice.metrics.address': address }).stop();
  expect(stderr.mock.calls.join()).toMatch(/metrics are not served.*is in use/);
  await once(server.close(), 'close');
  // The UI is started after it, so by then it is listening.
  await newSession({ ...WITH_UI, 'sluice.metrics.address': address }).uiWebUrl();
  const status = async (path) => (await http(`http://${address}${path}`, { headers: { host: 'pod.cluster' } })).status;
  expect(await Promise.all(['/metrics', '/health', '/', '/_page/overview'].map(status))).toEqual([200, 200, 404, 404]);
});

test('a script ends by itself while a connection to its UI is open, and is recorded', async () => {
  const history = freshPath();
  const script = `import { connect } from 'node:net';
    import { Session } from 'sluice';
    const session = Session.builder().config({ 'spark.ui.enabled': true, 'spark.ui.port': 0, 'sluice.history': ${JSON.stringify(history)} }).getOrCreate();
    const socket = connect(new URL(await session.uiWebUrl()).port, '127.0.0.1');
    socket.write('GET /health HTTP/1.1\\r\\nHost: localhost\\r\\n\\r\\nGET /hea');
    await new Promise((resolve) => socket.once('data', resolve));
    socket.unref();
    console.log(await session.range(3).count());`;
  expect(await startNode(['--input-type=module', '-e', script]).done).toMatchObject({
    code: 0,
    stdout: '3\n',
    stderr: '',
  });
  const [name] = readdirSync(join(history, 'sessions'));
  expect(readFileSync(join(history, 'sessions', name), 'utf8')).toMatch(/"status":"succeeded".*"rowsRead":3/);
});

test('a history keeps its latest sessions, and one that cannot be written is a warning', async () => {
  const history = freshPath();
  for (const id of ['a', 'b', 'c']) {
    await newSession({ 'sluice.history': history, 'sluice.history.maxSessions': 2, 'spark.app.id': id }).stop();
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  expect(readdirSync(join(history, 'sessions'))).toEqual(['b', 'c']);
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => stderr.mockRestore());
  const session = newSession({ 'sluice.history': file('plain', '') });
  expect(await session.range(2).count()).toBe(2);
  await session.stop();
  expect(stderr.mock.calls).toEqual([[expect.stringMatching(/^Warning: this session is not recorded/)]]);
});
