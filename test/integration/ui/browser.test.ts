// The web UI and the taxi report in Chromium. A picture of each page is left in .cache/screenshots.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { Subject } from 'rxjs';
import { functions as F } from 'sluice';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { flags, sluice, startSluice } from '../../support/cli.js';
import { duckdb } from '../../support/duckdb.js';
import { file, folder, freshPath } from '../../support/files.js';
import { announcedUrl } from '../../support/http.js';
import { jobFile } from '../../support/jobs.js';
import { failure, newSession, spread } from '../../support/sessions.js';
import { at } from '../../support/streams.js';

const MARKUP = '<img src=x onerror="document.title=1"><script>document.title=1</script>';

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['background-networking', 'component-update', 'sync', 'quic'].map((feature) => `--disable-${feature}`),
});
afterAll(() => browser.close());

/** The test fails if the page reports an error, asks another origin for anything, or takes text for markup. */
async function open(url) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, timezoneId: 'UTC' });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) =>
      message.type() === 'error' && !/ERR_CONNECTION|ERR_EMPTY/.test(message.text()) && faults.push(message.text()),
  );
  page.on('request', (request) => !request.url().startsWith(url) && faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  const texts = async (selector) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replaceAll(/\s+/g, ' ').trim());
  return {
    page,
    texts,
    shows: (selector, expected) =>
      expect
        .poll(() => texts(selector), { timeout: 30_000 })
        .toContainEqual(
          typeof expected === 'string' ? expect.stringContaining(expected) : expect.stringMatching(expected),
        ),
    follow: (name) => page.getByRole('link', { name }).first().click(),
    async picture(name) {
      expect(await page.locator('main img, main script, section img, section script').count()).toBe(0);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(1440);
      await page.screenshot({ path: `.cache/screenshots/${name}.png`, fullPage: true });
    },
  };
}

function started(args, options) {
  const command = startSluice(args, options);
  onTestFinished(() => void command.child.kill('SIGKILL'));
  return command;
}

test('a batch: its jobs, its plan, its stages and its tasks', async () => {
  const session = newSession({
    ...spread(2, 4),
    'spark.ui.enabled': true,
    'spark.ui.port': 0,
    'spark.app.name': MARKUP,
    'sluice.memory': '2m',
    'my.password': 'hunter22',
  });
  const rows = session.range(400_000).select('id', F.expr('CASE WHEN id % 10 < 9 THEN 0 ELSE id END').alias(MARKUP));
  await rows
    .repartition(4, F.col(`\`${MARKUP}\``))
    .orderBy('id')
    .write.parquet(freshPath());
  await failure(
    session
      .range(1)
      .select(F.raise_error(F.lit(MARKUP)))
      .collect(),
    'USER_RAISED_EXCEPTION',
  );
  const { page, texts, shows, follow, picture } = await open(await session.uiWebUrl());
  await shows('h1', MARKUP);
  await shows('tbody tr', /^1 write parquet .* browser.test.ts:\d+ succeeded .* 400,000 400,000/);
  await shows('.problem', MARKUP);

  let release;
  const held = F.udf(() => new Promise((resolve) => (release = resolve)));
  const running = session
    .createDataFrame([[1]], 'a INT')
    .select(held())
    .collect();
  await shows('tbody tr', /^3 collect .* running/);
  await picture('jobs');
  release('');
  await running;
  await shows('tbody tr', /^3 collect .* succeeded/);

  await follow('write parquet');
  await shows('.operator', /^Scan range [\d.]+ m?s .*400,000 rows 3.1 MiB read$/);
  await shows('.operator', /^Exchange hash .* 400,000 rows 6.1 MiB shuffled$/);
  await shows('.operator', /^Receive .* from stage 1 400,000 rows 3.7× skew 6.1 MiB received$/);
  await shows('.operator', /MiB spilled$/);
  const boxes = await page
    .locator('.operator')
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(boxes.filter((a) => boxes.some((b) => overlap(a, b)))).toEqual([]);
  expect(await page.locator('.edges polyline').count()).toBe(boxes.length - 1);
  await page.locator('.operator', { hasText: 'Exchange hash' }).click();
  await shows('.caption', MARKUP);
  expect((await texts('.tasks >> nth=0 >> tbody tr')).map((row) => /worker \d .* 100,000 100,000/.test(row))).toEqual(
    Array(4).fill(true),
  );
  await picture('job');

  await follow('Stages');
  await shows('tbody tr', /^1 2 Receive → Exchange range 3.7× skew 4\/4/);
  await picture('stages');
  await follow('Environment');
  await shows('tbody tr', 'my.password ********');
  await session.stop();
  await shows('.offline', 'The process has ended');
});

test('a live stream: its charts follow it, and then its failure', async () => {
  const [session, input] = [newSession({ 'spark.ui.port': 0 }), new Subject()];
  const events = (await session.readStream.from(input, 't TIMESTAMP, k INT')).withWatermark('t', '5 minutes');
  const query = await events
    .groupBy(F.window('t', '10 minutes'), 'k')
    .count()
    .writeStream.queryName(MARKUP)
    .foreachBatch(() => undefined)
    .start();
  const add = (minute, keys) => (
    Array.from({ length: keys }, (_, key) => input.next([at(minute), key])),
    query.processAllAvailable()
  );
  const { page, texts, shows, picture } = await open(await session.uiWebUrl());
  await shows('.empty', 'No batch has run yet.');

  await add(21, 30);
  await shows('.chart', /^State size.* Held30$/);
  expect((await texts('figcaption')).map((title) => title.split(',')[0])).toEqual([
    'Input rate',
    'Processing rate',
    'Batch time',
    'Lag',
    'Watermark',
    'State size',
    'Late rows',
    'Bad rows',
  ]);
  const drawn = () =>
    page
      .locator('.chart', { hasText: 'State size' })
      .locator('canvas')
      .evaluate((canvas) => canvas.toDataURL());
  const before = await drawn();
  await add(47, 50);
  await add(2, 7);
  await shows('.chart', /^State size.* Held50$/);
  await shows('.chart', /^Watermark.*2020-01-01 00:42:00$/);
  expect(await drawn()).not.toBe(before);
  for (const figure of ['Rows read 87', 'Rows written 30', 'Late rows 7']) await shows('.figures div', figure);
  await shows('.operator', /^Scan rows .* 87 rows/);
  await shows('.heading', `${MARKUP} running`);
  await picture('stream');

  input.error(new Error(MARKUP));
  await failure(query.awaitTermination(), 'CALLBACK_FAILED');
  await shows('.problem', MARKUP);
});

test('a schedule: its history, its next run and the message of a failure; and then sluice ui', async () => {
  const history = ['--history', freshPath()];
  const job = jobFile(
    `await session.range(5).count(); if (params.intervalStart < '2024-01-02') throw new Error(${JSON.stringify(MARKUP)});`,
  );
  await sluice([
    'schedule',
    'backfill',
    job,
    '--cron',
    '@daily',
    '--from',
    '2024-01-01',
    '--to',
    '2024-01-02',
    '--retries',
    '0',
    ...history,
  ]);
  const scheduler = started(['schedule', job, '--cron', '0 0 1 1 *', '--conf', 'spark.ui.port=0', ...history]);
  const live = await open(await announcedUrl(scheduler));
  await live.shows('.figures div', /^Next run \d{4}-01-01 00:00:00, in /);
  await live.shows('tbody tr', /^2 2024-01-02 00:00:00 2024-01-03 00:00:00 backfill succeeded/);
  await live.shows('.problem', MARKUP);
  await live.picture('schedule');
  await live.follow('Attempt 1');
  await live.shows('tbody tr', /^1 count job.mjs:3 succeeded/);
  scheduler.child.kill('SIGTERM');
  await scheduler.done;

  const killed = started(['run', jobFile("console.log('up'); await sleep(1e6)", '{}', 'killed.mjs'), ...history]);
  await expect.poll(() => killed.output.stdout).toBe('up\n');
  killed.child.kill('SIGKILL');
  await killed.done;
  const later = await open(await announcedUrl(started(['ui', '--port', '0', ...history])));
  await later.shows('.figures div', 'No scheduler is running');
  await later.follow('Runs');
  for (const row of [/^killed.mjs \S+ interrupted/, /^job job-2-1 succeeded/, /^job job-1-1 <img.* failed/])
    await later.shows('tbody tr', row);
  await later.picture('runs');
});

test("taxi-revenue's report has DuckDB's sums, and needs no other file", async () => {
  const [data, out] = [folder(), freshPath()];
  await sluice([
    'taxi',
    'generate',
    ...flags({ rows: 20_000, days: 70, format: 'parquet', service: 'green', out: data }),
  ]);
  const names = Array.from({ length: 265 }, (_, zone) => `${zone + 1},B,"${MARKUP.replaceAll('"', '""')}"\n`);
  const [green, zones] = [
    join(data, 'synthetic-green'),
    file('zones.csv', `LocationID,Borough,Zone\n${names.join('')}`),
  ];
  const { stderr } = await sluice([
    'run',
    'taxi-revenue',
    ...flags({ green, zones, out, ui: true, conf: 'spark.ui.port=0' }),
  ]);
  expect(stderr).toMatch(/^Web UI: http/);
  const { page, picture } = await open(pathToFileURL(join(out, 'report.html')).href);
  const KEYS = {
    month: "strftime(t, '%Y-%m')",
    hour: "strftime(t, '%H')",
    zone: `'${MARKUP} (' || PULocationID || ')'`,
  };
  for (const [name, key] of Object.entries(KEYS)) {
    const expected =
      await duckdb(`SELECT ${key}, format('\${:,.2f}', sum(total_amount)).replace('$-', '-$'), format('{:,}', count(*))
      FROM (SELECT *, make_timestamp(epoch_us(lpep_pickup_datetime)) AS t FROM '${green}/*.parquet') WHERE t >= '2020-01-01' GROUP BY 1`);
    const table = await page
      .locator(`#by-${name} tr:has(td)`)
      .evaluateAll((all) => all.map(({ cells }) => [0, 3, 4].map((cell) => cells[cell].textContent)));
    expect(table.sort()).toEqual(expected.sort());
    expect(await page.locator(`#by-${name} svg g`).count()).toBe(name === 'zone' ? 15 : expected.length);
  }
  await picture('report');
});
