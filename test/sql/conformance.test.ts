import { readFileSync } from 'node:fs';
import { functions as F, SluiceError } from 'sluice';
import { expect, test } from 'vitest';
import { configure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { GROUPS, keyOf, readCases, readRecord } from './cases.js';
import { codeForCondition, comparableCode } from './error-codes.js';

const DIFFERENCES = readFileSync('docs/spark-differences.md', 'utf8');

/** Sums depend on their order, and Java's `exp` is not V8's. The spelling of doubles is checked where a case casts one. */
const DOUBLE_TOLERANCE = 1e-12;

function sameCell(ours, theirs, type) {
  if (ours === theirs) return true;
  if (ours === null || theirs === null || Number(theirs) === 0) return false;
  if (type === 'float') return Math.fround(ours) === Math.fround(theirs);
  return type === 'double' && Math.abs(ours / theirs - 1) <= DOUBLE_TOLERANCE;
}

function isOrdered(sql) {
  const outer = sql.replace(/\([^()]*\)/g, '');
  return outer === sql ? /\bORDER BY\b/i.test(sql) : isOrdered(outer);
}

function agree(ours, theirs, sql) {
  const heading = ({ error, columns, types, rows }) => JSON.stringify([error, columns, types, rows?.length]);
  if (heading(ours) !== heading(theirs)) return false;
  const [a, b] = [ours, theirs].map(({ rows = [] }) => (isOrdered(sql) ? rows : inAnyOrder(rows)));
  return a.every((row, index) => row.every((cell, at) => sameCell(cell, b[index][at], ours.types[at])));
}

async function answer(session, { sql, zone, ansi }) {
  configure(session, { 'spark.sql.session.timeZone': zone, 'spark.sql.ansi.enabled': ansi });
  try {
    const frame = session.sql(sql);
    const types = frame.dtypes.map(([, type]) => type);
    const names = types.map((_, index) => `c${index}`);
    const texts = names.map((name, index) => (types[index] === 'binary' ? name : F.col(name).cast('string')));
    const rows = await tuples(frame.toDF(names).select(texts));
    const spelt = (cell) => (cell instanceof Uint8Array ? Buffer.from(cell).toString('hex').toUpperCase() : cell);
    return { columns: frame.columns, types, rows: rows.map((row) => row.map(spelt)) };
  } catch (error) {
    if (error instanceof SluiceError) return { error: comparableCode(error.code), message: error.message };
    throw new Error(`${sql} threw ${error}`, { cause: error });
  }
}

function expectation({ difference }, { error, columns, types, rows }, ours) {
  if (!difference) return error ? { error: codeForCondition(error), condition: error } : { columns, types, rows };
  expect(DIFFERENCES).toContain(difference.words);
  if (!difference.ours.startsWith('[')) return { error: comparableCode(difference.ours) };
  return { columns: columns ?? ours.columns, types: types ?? ours.types, rows: JSON.parse(difference.ours) };
}

const WAYS = {
  whole: {},
  'in pieces, unoptimized, spilling': {
    ...spread(1, 3),
    'sluice.memory': '1b',
    'sluice.batchRows': 2,
    'sluice.optimizer.enabled': false,
  },
};

test.each(GROUPS.flatMap((group) => Object.keys(WAYS).map((way) => [group, way])))('%s, %s', async (group, way) => {
  const [session, record, wrong] = [newSession(WAYS[way]), readRecord(group), []];
  let made = 0;
  for (const one of readCases(group)) {
    expect(record.has(keyOf(one)), `Run npm run record-sql for ${one.sql}`).toBe(true);
    configure(session, { 'spark.sql.session.timeZone': 'UTC', 'spark.sql.ansi.enabled': true });
    for (; made < one.views.length; made++) session.sql(one.views[made]);
    const ours = await answer(session, one);
    const expected = expectation(one, record.get(keyOf(one)), ours);
    if (agree(ours, expected, one.sql)) continue;
    wrong.push(
      `${one.sql} [${one.zone}, ANSI ${one.ansi}]\n  want ${JSON.stringify(expected)}\n  got  ${JSON.stringify(ours)}`,
    );
  }
  if (wrong.length > 0) expect.fail(`${wrong.length} cases differ from Spark:\n${wrong.join('\n')}`);
});
