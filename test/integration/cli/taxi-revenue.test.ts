import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { flags, sluice } from '../../support/cli.js';
import { differences, duckdb } from '../../support/duckdb.js';
import { file, folder, freshPath, partFiles, snapshot } from '../../support/files.js';
import { hourlyOf, report, run } from '../../support/taxi-report.js';

const WORKERS = { master: 'local[2]', conf: 'sluice.minBytesPerThread=0' };

describe('on generated trips', () => {
  const data = { csv: folder(), parquet: folder(), gzip: folder() };
  const inputs = (root) =>
    Object.fromEntries(['green', 'yellow', 'zones'].map((name) => [name, join(root, `synthetic-${name}`)]));

  beforeAll(async () => {
    const options = { csv: WORKERS, parquet: { format: 'parquet' }, gzip: { compression: 'gzip' } };
    for (const [name, out] of Object.entries(data)) {
      expect(
        (await sluice(['taxi', 'generate', ...flags({ rows: 20_000, days: 3, out, ...options[name] })])).code,
      ).toBe(0);
    }
  });

  test('the same seed gives the same trips in any format and on any number of threads', async () => {
    const [csv, parquet] = [`'${inputs(data.csv).green}/*.csv'`, `'${inputs(data.parquet).green}/*.parquet'`];
    expect(await duckdb(`SELECT count(*) FROM (FROM ${csv} INTERSECT ALL FROM ${parquet})`)).toEqual([[4000n]]);
  });

  test.each(['csv', 'parquet'])('total from %s loses no row, and names the zones', async (format) => {
    const { out, stdout } = await report({ ...inputs(data[format]), ...WORKERS });
    const source = inputs(data.parquet);
    const expected = `SELECT hour, t.zone, borough, z.Zone AS zone_name, green_amount, green_number_records, yellow_amount, yellow_number_records
      FROM (SELECT hour, zone, g.amount AS green_amount, g.number_records AS green_number_records, y.amount AS yellow_amount, y.number_records AS yellow_number_records
        FROM (${hourlyOf(`'${source.green}/*.parquet'`, 'lpep_pickup_datetime')}) g
        FULL JOIN (${hourlyOf(`'${source.yellow}/*.parquet'`, 'tpep_pickup_datetime')}) y USING (hour, zone)) t
      LEFT JOIN '${source.zones}/*.parquet' z ON t.zone = LocationID`;
    const actual = `SELECT * REPLACE (epoch_us(hour) AS hour) FROM '${out}/total/*.parquet'`;
    const keys = ['hour', 'zone', 'borough', 'zone_name', 'green_number_records', 'yellow_number_records'];
    expect(await differences(actual, expected, keys, ['green_amount', 'yellow_amount'])).toEqual([]);
    expect(stdout).toMatch(/Top zones[^]*Synthetic zone[^]*Read 20,000 trips in [\d.]+ s[^]*hourly\/yellow/);
  });

  describe('a failure is one clear line and exit 1, and leaves the last report as it was', () => {
    let out, before;
    beforeAll(async () => {
      ({ out } = await report(inputs(data.parquet)));
      before = snapshot(out);
    });

    const changed = (format, name, change) =>
      file(name, change(readFileSync(partFiles(inputs(data[format]).yellow)[0])));
    const killWorker = `process.on('worker', (worker) =>
      worker.removeAllListeners('message').once('message', () => worker.terminate()));`;

    test.each([
      ['a missing path', () => ({ yellow: 'no/such/folder' }), /PATH_NOT_FOUND.*no\/such\/folder/],
      ['a glob that matches nothing', () => ({ yellow: join(folder(), '*.csv') }), /PATH_NOT_FOUND.*matches no file/],
      [
        'a cut-off gzip file',
        () => ({ yellow: changed('gzip', 'y.csv.gz', (bytes) => bytes.subarray(0, -5000)) }),
        /TRUNCATED_FILE.*y.csv.gz/,
      ],
      [
        'a cut-off Parquet file',
        () => ({ yellow: changed('parquet', 'y.parquet', (bytes) => bytes.subarray(0, -5000)) }),
        /TRUNCATED_FILE.*y.parquet/,
      ],
      [
        'an unparsable value',
        () => ({ yellow: changed('csv', 'y.csv', (bytes) => `${bytes}1,2020-01-01 00:00:00,,,,,,1,,,n/a,,,,,,5,\n`) }),
        /MALFORMED_RECORD.*y.csv, line 8002, column "fare_amount": "n\/a" is not a valid DOUBLE/,
      ],
      [
        'an unknown column',
        () => ({ yellow: changed('csv', 'y.csv', (bytes) => String(bytes).replace('total_amount', 'total_amt')) }),
        /UNRESOLVED_COLUMN.*"total_amount"/,
      ],
      ['the wrong colour', () => ({ yellow: inputs(data.csv).green }), /SCHEMA_CONFLICT.*--green/],
      [
        'a zone listed twice',
        () => ({ zones: file('z.csv', 'LocationID,Borough,Zone\n1,a,b\n1,a,c\n') }),
        /zone 1 more than once/,
      ],
      [
        'a crashed worker, with one attempt',
        () => ({ preload: killWorker, conf: [WORKERS.conf, 'spark.task.maxFailures=1'] }),
        /WORKER_CRASHED/,
      ],
    ])('%s', async (_, makeOptions, message) => {
      const { preload = '', ...options } = makeOptions();
      const nodeFlags = ['--import', pathToFileURL(file('preload.mjs', preload)).href];
      const { code, stdout, stderr } = await run({ ...inputs(data.csv), ...WORKERS, ...options, out }, { nodeFlags });
      expect({ code, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
        code: 1,
        stdout: '',
        lines: [expect.stringMatching(message)],
      });
      expect(snapshot(out)).toEqual(before);
    });
  });

  test('--since cuts the hourly rows, but not the monthly ones', async () => {
    const trips = readFileSync(partFiles(inputs(data.csv).yellow)[0], 'utf8').split('\n')[0];
    const path = freshPath('y.csv');
    writeFileSync(
      path,
      `${trips}\n${['2019-06-01', '2020-02-01'].map((day) => `1,${day} 10:30:00,,,,,,7,,,,,,,,,5,\n`).join('')}`,
    );
    const { out } = await report({ yellow: path, zones: inputs(data.csv).zones, since: '2020-02-01' });
    expect(await duckdb(`FROM '${out}/hourly/yellow/*.parquet'`)).toEqual([[new Date('2020-02-01T10:00Z'), 7, 5, 1n]]);
    expect(await duckdb(`SELECT count(*) FROM '${out}/monthly/*.parquet'`)).toEqual([[2n]]);
  });
});
