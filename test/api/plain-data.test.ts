// Names and values that look like code, paths or JavaScript's own properties stay plain data everywhere.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { functions as F, Window } from 'sluice';
import { afterEach, describe, expect, test } from 'vitest';
import { sluice } from '../support/cli.js';
import { folder, freshPath } from '../support/files.js';
import { newSession, planOf, spread, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';

const TEXTS = [
  '__proto__',
  'constructor',
  'toString',
  'it\'s "so"\\',
  'a`b`',
  '${globalThis.ran = 1}',
  "'); globalThis.ran = 1; ('*/ $& --",
  '../../up',
];

const session = newSession(spread(2, 2));
const quote = (name) => `\`${name.replaceAll('`', '``')}\``;
const entries = async (frame) => (await (await frame).collect()).map(Object.entries);
const builtIn = Object.getOwnPropertyNames(Object.prototype);

afterEach(() => expect([globalThis.ran, Object.getOwnPropertyNames(Object.prototype)]).toEqual([undefined, builtIn]));

/** One row, with each text as a column that holds it. */
const ROW = TEXTS.map((text) => [text, text]);
const SCHEMA = TEXTS.map((text) => `${quote(text)} STRING`).join(', ');
const wide = session.createDataFrame([TEXTS], SCHEMA);
const nested = wide.select(
  F.struct(TEXTS.map(quote)).alias('struct'),
  F.map_from_arrays(F.array(TEXTS.map(quote)), F.array(TEXTS.map(quote))).alias('map'),
);

describe.each(TEXTS)('%s', (text) => {
  const [name, row] = [quote(text), [text, text]];
  const frame = wide.select(name);

  test('in frames', async () => {
    const steps = frame
      .union(session.range(1).select(F.lit(text)))
      .filter(F.col(name).eq(text).and(F.col(name).isin(text, 'x')))
      .withColumnsRenamed({ [text]: 'plain' })
      .withColumns({ [text]: F.max('plain').over(Window.partitionBy('plain')) })
      .drop('plain')
      .join(frame, [text])
      .dropDuplicates([text])
      .orderBy(name);
    expect(await entries(steps)).toEqual([[row]]);
    expect(await planOf(steps)).toContain(text);
    expect(await entries(frame.groupBy().pivot(name).agg(F.first(name)))).toEqual([[row]]);
    expect(await entries(session.createDataFrame([[null]], `${name} STRING`).na.fill({ [text]: text }))).toEqual([
      [row],
    ]);
    expect(await tuples(nested.select(F.col('struct').getField(text), F.col('map').getItem(text)))).toEqual([row]);
  });

  test('in SQL', async () => {
    frame.createOrReplaceTempView(text);
    session.udf.register(text, (value) => value, 'string');
    const sql = `SELECT ${name}(${name}.${name}) AS ${name} FROM ${name} WHERE ${name} = :${name} GROUP BY 1`;
    expect(await entries(session.sql(sql, { [text]: text }))).toEqual([[row]]);
    const errors = [`SELECT ${name} FROM range(1)`, `SELECT ${name}(1)`, `FROM ${name}`, `SELECT :${name}`];
    for (const wrong of errors)
      expect(() => newSession().sql(wrong, {})).toThrow(expect.objectContaining({ name: 'SluiceError' }));
  });
});

test('in rows, UDFs, Arrow and JSON text', async () => {
  const object = Object.fromEntries(ROW);
  expect(await entries(session.createDataFrame([object]))).toEqual([ROW]);
  expect(await entries(session.createDataFrame([object], SCHEMA))).toEqual([ROW]);
  // What every object inherits is no value of a missing column.
  expect(await tuples(session.createDataFrame([{}], SCHEMA))).toEqual([TEXTS.map(() => null)]);
  expect(await entries(session.createDataFrame(await wide.toArrow()))).toEqual([ROW]);
  const same = F.udf((value) => value, `STRUCT<${SCHEMA}>`);
  expect(await entries(nested.select(same('struct').alias('s')).select('s.*'))).toEqual([ROW]);
  const [{ struct, map }] = await nested.collect();
  expect([Object.entries(struct), [...map]]).toEqual([ROW, ROW]);
  expect(await tuples(nested.select(F.to_json('struct')))).toEqual([[JSON.stringify(object)]]);
  expect(await entries(nested.select(F.from_json(F.to_json('struct'), SCHEMA).alias('s')).select('s.*'))).toEqual([
    ROW,
  ]);
});

describe.each(['csv', 'json', 'parquet', 'arrow'])('in %s files', (format) => {
  const options = format === 'csv' ? { header: true } : {};
  const roundTrip = async (writer, out = freshPath()) => {
    await writer.format(format).options(options).save(out);
    return session.read.format(format).options(options).load(out);
  };

  test('as columns', async () => {
    expect(await entries((await roundTrip(wide.write)).select(TEXTS.map(quote)))).toEqual([ROW]);
  });

  // CSV holds no structs.
  if (format !== 'csv')
    test('as fields', async () => {
      const read = await roundTrip(nested.select('struct').write);
      expect(await entries(read.select('struct.*').select(TEXTS.map(quote)))).toEqual([ROW]);
    });

  test('as folders, none of which leaves the output', async () => {
    const root = folder();
    const out = join(root, 'a', 'b', 'out');
    const read = await roundTrip(wide.withColumn('n', F.lit('n')).write.partitionBy(TEXTS), out);
    expect(await entries(read.drop('n'))).toEqual([ROW]);
    expect([root, dirname(dirname(out)), dirname(out)].map((path) => readdirSync(path))).toEqual([
      ['a'],
      ['b'],
      ['out'],
    ]);
  });
});

test('in a checkpoint', async () => {
  const counts = (events) =>
    events
      .withWatermark('time', '0 minutes')
      .groupBy(F.window('time', '1 hour'), ...TEXTS.map(quote))
      .count()
      .drop('window');
  const rig = await new Rig(session, `time TIMESTAMP, ${SCHEMA}`, counts).start();
  await rig.add([at('10:00'), ...TEXTS]);
  await rig.restart();
  await rig.add([at('10:30'), ...TEXTS]);
  expect(await sluice(['checkpoint', rig.checkpoint])).toMatchObject({ code: 0, stderr: '' });
  expect(await rig.drain()).toEqual([[...TEXTS, 2n]]);
});

test('on the command line', async () => {
  const out = freshPath();
  await wide.write.parquet(out);
  const { stdout } = await sluice(['sql', 'FROM __proto__', '--table', `__proto__=${out}`, '--format', 'json']);
  expect(Object.entries(JSON.parse(stdout))).toEqual(ROW);
});
