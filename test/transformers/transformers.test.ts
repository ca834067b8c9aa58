import { readFileSync } from 'node:fs';
import { concatDfs, functions as F, FuzzySelectTransformer } from 'sluice';
import { describe, expect, test } from 'vitest';
import { similarity } from '../../src/transformers/similarity.js';
import { failure, newSession, tuples } from '../support/sessions.js';

const session = newSession();
const frame = (schema, ...rows) => session.createDataFrame(rows, schema);

describe('concatDfs', () => {
  test('keeps every column, in alphabetical order, and fills the missing with null', async () => {
    const all = concatDfs([
      frame('Zone INT NOT NULL, fare DOUBLE', [1, 2.5], [1, 2.5]),
      frame('tip DOUBLE, zone INT', [0.5, 2]),
      frame('`a.b` STRING, `x``y` BOOLEAN', ['é', true]),
      frame('unseen DATE'),
    ]);
    expect(all.columns).toEqual(['a.b', 'fare', 'tip', 'unseen', 'x`y', 'Zone']);
    expect(await tuples(all)).toEqual([
      [null, 2.5, null, null, null, 1],
      [null, 2.5, null, null, null, 1],
      [null, null, 0.5, null, null, 2],
      ['é', null, null, null, true, null],
    ]);
  });

  test('orders the columns of a single frame too', () => {
    expect(concatDfs([frame('b INT, a INT')]).columns).toEqual(['a', 'b']);
  });

  test('widens types', async () => {
    const all = concatDfs([
      frame('a INT, b INT, c DATE, d DECIMAL(3, 1)', [1, 1, '2020-01-02', '1.5']).withColumn('e', F.lit(null)),
      frame('a BIGINT, b DOUBLE, c TIMESTAMP, d INT, e STRING', [2n, 0.5, null, 2, 'x']),
    ]);
    expect(all.schema.toDDL()).toBe('a BIGINT, b DOUBLE, c TIMESTAMP, d DECIMAL(11,1), e STRING');
    expect(await tuples(all)).toEqual([
      [1n, 1, new Date('2020-01-02'), '1.5', null],
      [2n, 0.5, null, '2.0', 'x'],
    ]);
  });

  test('widens the elements of arrays', () => {
    expect(concatDfs([frame('a ARRAY<INT>'), frame('a ARRAY<DOUBLE>')]).dtypes).toEqual([['a', 'array<double>']]);
  });

  test('concatenates streams', async () => {
    const streams = [frame('at TIMESTAMP, b INT'), frame('at TIMESTAMP, a INT')].map((it) =>
      session.readStream.replay(it, { timeColumn: 'at' }),
    );
    const all = concatDfs(await Promise.all(streams));
    expect([all.isStreaming, all.columns]).toEqual([true, ['a', 'at', 'b']]);
  });

  test('takes thousands of frames', async () => {
    const frames = Array.from({ length: 2000 }, (_, index) => frame(`c${index % 3} INT`, [index]));
    expect(await concatDfs(frames).count()).toBe(2000);
  });

  test.each(['BOOLEAN', 'STRING', 'DATE', 'ARRAY<INT>'])('names the column that is both INT and %s', async (type) => {
    const frames = [frame('zone INT'), frame('fare DOUBLE'), frame(`zone ${type}`)];
    const message = new RegExp(`"zone" is ${type} in the frame at index 2, but INT`);
    await failure(() => concatDfs(frames), 'DATATYPE_MISMATCH', message);
  });

  test('refuses a frame that has a name twice', async () => {
    const twice = frame('a INT, b INT').toDF('zone', 'Zone');
    await failure(() => concatDfs([twice, frame('zone INT')]), 'AMBIGUOUS_REFERENCE', /index 0 .* "Zone"/);
  });

  test('refuses what is not a list of frames', async () => {
    await failure(() => concatDfs([]), 'INVALID_ARGUMENT', /at least one DataFrame/);
    await failure(() => concatDfs(frame('a INT')), 'INVALID_ARGUMENT', /an array/);
    await failure(() => concatDfs([frame('a INT'), Promise.resolve()]), 'INVALID_ARGUMENT', /index 1.*await/s);
  });
});

describe('FuzzySelectTransformer', () => {
  const TAXI = ['VendorID', 'PULocationID', 'DOLocationID', 'total_amount'];
  const mapping = (targets, sources, options) => new FuzzySelectTransformer(targets, options).findBestMapping(sources);

  test("scores are difflib's", () => {
    const recorded = readFileSync('test/transformers/difflib-scores.jsonl', 'utf8')
      .trimEnd()
      .split('\n')
      .map(JSON.parse);
    expect(recorded.length).toBeGreaterThan(300);
    expect(recorded.map(([wanted, candidate]) => [wanted, candidate, similarity(wanted, candidate)])).toEqual(recorded);
  });

  test('selects, renames and orders', async () => {
    const source = frame('`fare.amount` DOUBLE, other INT, ZONES INT', [2.5, 0, 7]);
    const selected = new FuzzySelectTransformer(['Zone', 'fare_amount']).process(source);
    expect(selected.columns).toEqual(['Zone', 'fare_amount']);
    expect(await selected.collect()).toEqual([{ Zone: 7, fare_amount: 2.5 }]);
  });

  test('shows the mapping in the order of the targets', () => {
    expect(
      Object.entries(mapping(['Total', 'vendor', 'proto'], [...TAXI, '__proto__'], { matchCutoff: 0.55 })),
    ).toEqual([
      ['total_amount', 'Total'],
      ['VendorID', 'vendor'],
      ['__proto__', 'proto'],
    ]);
  });

  test('a score that equals the cutoff matches, and the order of the two names counts', async () => {
    expect(mapping(['abcde'], ['abcxy'])).toEqual({ abcxy: 'abcde' });
    expect(mapping(['tide'], ['diet'], { matchCutoff: 0.5 })).toEqual({ diet: 'tide' });
    await failure(() => mapping(['diet'], ['tide'], { matchCutoff: 0.5 }), 'UNRESOLVED_COLUMN', /"tide" \(0.250\)/);
  });

  test('no match lists the nearest', async () => {
    await failure(
      () => mapping(['total'], TAXI),
      'UNRESOLVED_COLUMN',
      /"total" .* 0.6 .* are "total_amount" \(0.588\), /,
    );
    await failure(() => mapping(['total'], []), 'UNRESOLVED_COLUMN', /no columns/);
  });

  test('several matches are an error, even if one is exact', async () => {
    const message = /"PULocationID" \(1.000\), "DOLocationID" \(0.833\)\. .*preferExact/;
    await failure(() => mapping(['pulocationid'], TAXI), 'AMBIGUOUS_REFERENCE', message);
  });

  test('preferExact takes a single exact match, and settles nothing else', async () => {
    const exactly = (targets, sources) => mapping(targets, sources, { preferExact: true });
    expect(exactly(['dolocationid', 'vendor'], TAXI)).toEqual({ DOLocationID: 'dolocationid', VendorID: 'vendor' });
    await failure(() => exactly(['pu_location_id'], TAXI), 'AMBIGUOUS_REFERENCE', /"PULocationID".*"DOLocationID"/);
    await failure(() => exactly(['zone'], ['Zone', 'ZONE']), 'AMBIGUOUS_REFERENCE', /More than one is exact/);
  });

  test('a column cannot be claimed twice', async () => {
    const message = /"VendorID" .*: "vendor" \(0.857\), "vendor_id" \(0.941\)/;
    await failure(() => mapping(['vendor', 'vendor_id'], TAXI), 'AMBIGUOUS_REFERENCE', message);
  });

  test('refuses wrong arguments', async () => {
    for (const columns of [[], 'zone', [''], [1]]) await failure(() => mapping(columns, TAXI), 'INVALID_ARGUMENT');
    for (const matchCutoff of [-0.1, 60, NaN, null, '']) {
      await failure(() => mapping(['a'], TAXI, { matchCutoff }), 'INVALID_OPTION', /from 0 to 1/);
    }
    await failure(() => mapping(['a'], TAXI, { match_cutoff: 1 }), 'INVALID_OPTION', /Did you mean "matchCutoff"/);
    await failure(() => mapping(['a'], TAXI, 0.8), 'INVALID_ARGUMENT', /matchCutoff/);
    await failure(() => new FuzzySelectTransformer(['a']).process(TAXI), 'INVALID_ARGUMENT', /a DataFrame/);
  });
});
