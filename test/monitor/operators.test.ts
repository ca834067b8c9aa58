import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { readRecording } from '../../src/monitor/recordings.js';
import { file, freshPath } from '../support/files.js';
import { printedBy } from '../support/printed.js';
import { failure, newSession, spread } from '../support/sessions.js';

/** The recording of a session in which `work` was done. */
async function recorded(config, work) {
  const history = freshPath();
  const session = newSession({ ...config, 'sluice.history': history, 'spark.app.id': 'it' });
  await work(session);
  await session.stop();
  return readRecording(history, 'it');
}

const operatorsOf = (job) => job.queries.at(-1).stages.flatMap(({ operators }) => operators);
const named = (job, start) => operatorsOf(job).filter(({ label }) => label.startsWith(start));

const busyFor = (millis) => {
  for (const until = performance.now() + millis; performance.now() < until;);
};

test.each([1, 2])('each operator counts its own rows and bytes, on %i threads', async (threads) => {
  const text = Array.from({ length: 6000 }, (_, id) => `${id},${id % 10}\n`).join('');
  const { jobs, rowsWritten } = await recorded(spread(threads, 3), async (session) => {
    const rows = await session.read.csv(file('a.csv', text), { schema: 'id BIGINT, kind INT' });
    await rows.filter('id % 4 = 1').repartition(3, 'id').write.parquet(freshPath());
  });
  const [job] = jobs;
  expect(job).toMatchObject({
    status: 'succeeded',
    site: expect.stringMatching(/^operators.test.ts:\d+$/),
    rowsRead: 6000,
  });
  expect([job.rowsWritten, rowsWritten]).toEqual([1500, 1500]);
  expect(named(job, 'Scan')).toMatchObject([{ rows: 6000, bytes: text.length }]);
  expect(named(job, 'Filter')).toMatchObject([{ rows: 1500 }]);
  // A BIGINT and an INT for each row.
  expect(named(job, 'Exchange hash')).toMatchObject([{ rows: 1500, bytes: 1500 * 12 }]);
  expect(named(job, 'Receive from stage 1')).toMatchObject([{ rows: 1500, bytes: 1500 * 12 }]);
  expect(named(job, 'Write')).toMatchObject([{ rows: 1500 }]);
  expect(named(job, 'Exchange gather')).toMatchObject([{ rows: 3 }]);
  const { tasks, tasksDone } = job.queries[0].stages[1];
  expect([tasksDone, tasks.reduce((sum, { rowsIn }) => sum + rowsIn, 0)]).toEqual([3, 1500]);
  expect(new Set(tasks.map(({ thread }) => thread))).toEqual(new Set(threads === 1 ? [0] : [1, 2]));
});

test('the inputs of a union are tasks of their own', async () => {
  const { jobs } = await recorded({}, (session) =>
    session
      .range(0, 10, 1, 2)
      .union(session.range(0, 300, 1, 1))
      .collect(),
  );
  expect(jobs[0].queries[0].stages[0].tasks.map(({ rowsIn, rowsOut }) => [rowsIn, rowsOut])).toEqual([
    [5, 5],
    [5, 5],
    [300, 300],
  ]);
});

test('work goes to the operator that does it, also after an await', async () => {
  const slow = F.udf(async (id) => (await null, busyFor(10), id), 'bigint');
  const { jobs } = await recorded({}, (session) =>
    session.range(5).select(slow('id').alias('n')).agg(F.sum('n')).collect(),
  );
  expect(named(jobs[0], 'UDF')[0].millis).toBeGreaterThanOrEqual(49);
  // No moment is counted twice.
  const total = operatorsOf(jobs[0]).reduce((sum, { millis }) => sum + millis, 0);
  expect(total).toBeLessThanOrEqual(jobs[0].endedAt - jobs[0].startedAt + 2);
});

test('skew and spill are shown where they happen', async () => {
  const { jobs } = await recorded({ ...spread(1, 4), 'sluice.memory': '64k' }, (session) =>
    session
      .range(20_000)
      .withColumn('key', F.lit(1))
      .repartition(4, 'key')
      .orderBy(F.desc('id'))
      .write.parquet(freshPath()),
  );
  expect(named(jobs[0], 'Receive from stage 1')).toMatchObject([{ skew: 4 }]);
  expect(named(jobs[0], 'Scan')).toMatchObject([{ skew: 1, rowsByPartition: [5000, 5000, 5000, 5000] }]);
  const spillers = operatorsOf(jobs[0]).filter(({ spilledBytes }) => spilledBytes > 0);
  expect(spillers).toMatchObject([{ label: expect.stringMatching(/^Sort/), spilledBytes: jobs[0].bytesSpilled }]);
});

test('only the latest jobs are kept, and failures, but all are counted', async () => {
  const session = await recorded({}, async (session) => {
    await failure(session.sql('SELECT 1 / 0').collect(), 'DIVIDE_BY_ZERO');
    for (let job = 0; job < 210; job++) await session.range(2).count();
  });
  expect(session).toMatchObject({ jobCounts: { succeeded: 210, failed: 1 }, rowsRead: 421 });
  expect(session.jobs).toHaveLength(200);
  expect(session.jobs[0]).toMatchObject({ id: 1, action: 'collect', error: { code: 'DIVIDE_BY_ZERO' } });
  expect(session.jobs.at(-1)).toMatchObject({ id: 211, action: 'count' });
});

test("explain('analyze') prints the plan of explain, with figures", async () => {
  const frame = newSession(spread(2, 2)).range(3000).filter('id < 2000').groupBy(F.expr('id % 7')).count();
  const [plan, analyzed] = [await printedBy(() => frame.explain()), await printedBy(() => frame.explain('analyze'))];
  const [heading, ...lines] = analyzed.trimEnd().split('\n');
  expect(heading).toMatch(/^ *rows +time +read +shuffled +memory/);
  expect(lines.pop()).toMatch(/^7 rows in /);
  expect(lines.map((line) => line.slice(heading.length + 2))).toEqual(plan.trimEnd().split('\n'));
  expect(analyzed).toMatch(/^2,000 .* Filter/m);
});

test("explain('analyze') shows the query that fills a cache, and refuses what has no end", async () => {
  const session = newSession();
  expect(await printedBy(() => session.range(9).cache().limit(2).explain('analyze'))).toMatch(
    /^To fill a cache:[^]*Scan range[^]*\n\n[^]*Limit 2/,
  );
  await failure((await session.readStream.rate()).explain('analyze'), 'UNSUPPORTED_ON_STREAM');
  await failure(session.range(1).explain('analyse'), 'INVALID_ARGUMENT', /'simple' or 'analyze'/);
});
