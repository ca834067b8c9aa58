import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sluice, startSluice } from '../support/cli.js';
import { duckdb } from '../support/duckdb.js';
import { folder } from '../support/files.js';

const cwd = folder();
writeFileSync(join(cwd, 'a=1.csv'), 'id,name\n9007199254740993,"Zoë, ""Z"""\n2,\n');
writeFileSync(join(cwd, 'b.csv'), 'id,name\n3,Al\n');
const sql = (...args) => sluice(['sql', ...args, '--table', 'people=a=1.csv'], { cwd });

test('--option settles what cannot be detected', async () => {
  writeFileSync(join(cwd, 'days.csv'), 'day\n01/02/2024\n');
  const flags = ['--table', 'days=days.csv', '--option', 'dateFormat=d/M/yyyy', '--format', 'csv'];
  expect(await sql('SELECT * FROM days', ...flags)).toMatchObject({ stdout: 'day\n2024-02-01\n', stderr: '' });
});

test.each([
  [
    'table',
    '+----------------+--------+\n|id              |name    |\n+----------------+--------+\n|9007199254740993|Zoë, "Z"|\n|2               |NULL    |\n+----------------+--------+\n',
  ],
  ['json', '{"id":9007199254740993,"name":"Zoë, \\"Z\\""}\n{"id":2,"name":null}\n'],
  ['csv', 'id,name\n9007199254740993,"Zoë, ""Z"""\n2,\n'],
])('prints as %s', async (format, stdout) => {
  expect(await sql('SELECT * FROM people', '--format', format)).toMatchObject({ code: 0, stdout, stderr: '' });
});

test('takes several paths for a table, parameters and settings', async () => {
  const query = "SELECT sum(id) AS n, CAST('x' AS INT) AS n FROM people WHERE id < :most";
  const flags = [
    '--table',
    'People=b*.csv',
    '--param',
    'most=10',
    '--conf',
    'spark.sql.ansi.enabled=false',
    '--format',
    'json',
  ];
  expect(await sql(query, ...flags)).toMatchObject({ code: 0, stdout: '{"n":5,"n_1":null}\n' });
});

test('writes files, and replaces them only when told to', async () => {
  expect(await sql('SELECT id FROM people', '--out', 'out')).toMatchObject({ code: 0, stdout: '' });
  expect(await sql('SELECT 1 AS id', '--out', 'out')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('PATH_ALREADY_EXISTS'),
  });
  expect(await duckdb(`SELECT id FROM '${cwd}/out/*.parquet'`)).toEqual([[9007199254740993n], [2n]]);
  expect(
    await sql('SELECT max(id) AS top FROM t', '--table', 't=out', '--out', 'top', '--format', 'csv', '--overwrite'),
  ).toMatchObject({ code: 0 });
  expect(
    readFileSync(
      join(
        cwd,
        'top',
        readdirSync(join(cwd, 'top')).find((name) => name.endsWith('.csv')),
      ),
      'utf8',
    ),
  ).toBe('top\n9007199254740993\n');
});

test('fails with 1 for a wrong query, and with 2 for wrong flags', async () => {
  expect(await sql('SELECT nam FROM people')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/position 8.*Did you mean "name"/),
  });
  for (const flags of [
    ['--table', 'nameless'],
    ['--format', 'parquet'],
  ])
    expect(await sql('SELECT 1', ...flags)).toMatchObject({ code: 2 });
});

test('stops quietly when its reader has seen enough', async () => {
  const { child, done } = startSluice(['sql', 'SELECT id FROM range(1e12)', '--format', 'csv']);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});
