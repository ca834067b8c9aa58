// What the record of PySpark's answers cannot show: chance, partitions, and how often rows are computed.
import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { freshPath, partFiles } from '../support/files.js';
import { printedBy } from '../support/printed.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';

const session = newSession({ ...spread(2, 3), 'sluice.batchRows': 1000 });
const ids = async (frame) => (await tuples(frame.orderBy('id'))).map(([id]) => Number(id));

describe('sample', () => {
  const numbers = session.range(20_000);

  test('keeps about that fraction, and a seed keeps the same rows', async () => {
    const kept = await ids(numbers.sample(0.1, 7));
    // Five standard deviations of the binomial distribution.
    expect(Math.abs(kept.length - 2000)).toBeLessThan(213);
    expect(new Set(kept).size).toBe(kept.length);
    expect(await ids(numbers.sample(0.1, { seed: 7 }))).toEqual(kept);
    expect(await ids(numbers.sample(false, 0.1, 7))).toEqual(kept);
    expect(await ids(numbers.sample(0.1, 8))).not.toEqual(kept);
  });

  test('with no seed, one frame is still one set of rows', async () => {
    const sampled = numbers.sample(0.5);
    expect(await ids(sampled)).toEqual(await ids(sampled));
    expect(await sampled.exceptAll(sampled).count()).toBe(0);
  });

  test('a later filter does not change which rows are drawn', async () => {
    const sampled = numbers.sample(0.1, 3);
    expect(await ids(sampled.filter('id % 2 = 1'))).toEqual((await ids(sampled)).filter((id) => id % 2 === 1));
  });

  test('with replacement, the copies of a row follow the Poisson distribution', async () => {
    const drawn = await ids(numbers.sample(true, 2, 1));
    expect(drawn.length / 20_000).toBeCloseTo(2, 1);
    expect(1 - new Set(drawn).size / 20_000).toBeCloseTo(Math.exp(-2), 1);
  });

  test('takes none, all, and no other fraction', async () => {
    expect([await numbers.sample(0).count(), await numbers.sample(1).count()]).toEqual([0, 20_000]);
    await failure(() => numbers.sample(1.5), 'INVALID_ARGUMENT', /from 0 to 1/);
    await failure(() => numbers.sample(0.5, { sed: 1 }), 'INVALID_OPTION', /Did you mean "seed"/);
  });
});

describe('cache', () => {
  function counted() {
    const seen = { calls: 0 };
    const note = F.udf((id) => (seen.calls++, id), 'bigint');
    return { seen, frame: session.range(10).select(note('id').alias('id')) };
  }

  test('computes rows once, when they are first needed, for all frames made from it', async () => {
    const { seen, frame } = counted();
    expect([frame.cache(), seen.calls]).toEqual([frame, 0]);
    const results = await Promise.all([frame.count(), frame.join(frame, 'id').count(), ids(frame.filter('id > 7'))]);
    frame.createOrReplaceTempView('kept');
    expect(await tuples(session.sql('SELECT sum(id) FROM kept'))).toEqual([[45n]]);
    expect([results, seen.calls]).toEqual([[10, 10, [8, 9]], 10]);
  });

  test('after unpersist, rows are computed each time', async () => {
    const { seen, frame } = counted();
    const derived = frame.persist().select('id');
    await derived.collect();
    await frame.unpersist().collect();
    await derived.collect();
    expect(seen.calls).toBe(30);
  });

  test('does not keep a failure', async () => {
    let broken = true;
    const frame = session
      .range(1)
      .select(F.udf(() => (broken ? JSON.parse('{') : 'fine'))())
      .cache();
    await expect(frame.collect()).rejects.toThrow();
    broken = false;
    expect(await tuples(frame)).toEqual([['fine']]);
  });

  test('keeps the order of sorted rows', async () => {
    const frame = session.range(5000).orderBy(F.desc('id')).cache();
    expect((await tuples(frame)).map(([id]) => Number(id))).toEqual(Array.from({ length: 5000 }, (_, n) => 4999 - n));
  });
});

test.each([
  [(frame) => frame, 4],
  [(frame) => frame.repartition(6), 6],
  [(frame) => frame.coalesce(2), 2],
  [(frame) => frame.coalesce(9), 4],
])('a write makes a file of each partition: %s', async (step, files) => {
  const path = freshPath();
  await step(session.range(0, 10_000, 1, 4)).write.parquet(path);
  expect([partFiles(path).length, await (await session.read.parquet(path)).count()]).toEqual([files, 10_000]);
});

test('the hint broadcast overrides the size of a frame', async () => {
  const own = newSession({ ...spread(2, 2), 'spark.sql.autoBroadcastJoinThreshold': -1 });
  const planWith = (hint) => printedBy(() => own.range(9).join(own.range(9).hint(hint), 'id').explain());
  expect(await planWith('broadcast')).toMatch(/broadcast/i);
  expect(await planWith('merge')).not.toMatch(/broadcast/i);
});

test('first, take, head and tail give the ends of a frame', async () => {
  const numbers = session.range(2500).orderBy('id');
  expect([await numbers.first(), await numbers.head(), await numbers.limit(0).first()]).toEqual([
    { id: 0n },
    { id: 0n },
    undefined,
  ]);
  expect([await numbers.take(1), await numbers.head(1), await numbers.tail(0)]).toEqual([
    [{ id: 0n }],
    [{ id: 0n }],
    [],
  ]);
  expect(await numbers.tail(1200)).toEqual(await numbers.offset(1300).collect());
  expect(await numbers.tail(9000)).toHaveLength(2500);
});

test('except and subtract are one', async () => {
  expect(await ids(session.range(4).except(session.range(2)))).toEqual([2, 3]);
});
