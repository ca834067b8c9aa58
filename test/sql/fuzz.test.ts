// Damaged SQL gives a frame or a typed error: never a crash, a hang or a runaway allocation.
import fc from 'fast-check';
import { SluiceError } from 'sluice';
import { expect, test, vi } from 'vitest';
import { newSession } from '../support/sessions.js';
import { GROUPS, readCases } from './cases.js';

const tokensOf = (sql) => sql.match(/\w+|'[^']*'|\s+|[^]/g);
const ODD = [
  ...'\'"`()[],.;:*?-\\\0\ud800é',
  '/*',
  '--',
  '->',
  '::',
  '1e999',
  '9'.repeat(40),
  "X'",
  '__proto__',
  'constructor',
];

/** Each takes the tokens, a place in them, and some tokens from elsewhere. */
const MUTATIONS = {
  drop: (tokens, at, other) => tokens.toSpliced(at, other.length),
  insert: (tokens, at, other) => tokens.toSpliced(at, 0, ' ', ...other, ' '),
  replace: (tokens, at, other) => tokens.toSpliced(at, 1, other[0]),
  repeat: (tokens, at, other) => tokens.toSpliced(at, 0, ...tokens.slice(at, at + other.length)),
  cut: (tokens, at) => tokens.slice(0, at),
  // These keep the syntax whole, so that the analyzer is reached.
  alike: (tokens, at, other) => {
    const kind = (token) => (/^[\d']/.test(token) ? 'value' : /^[a-z_]/.test(token) ? 'name' : token);
    const place = tokens.findIndex((token, index) => index >= at && kind(token) === kind(other[0]));
    return place < 0 ? tokens : tokens.with(place, other[0]);
  },
};

test.each(GROUPS.filter((group) => group !== 'examples'))('mutations of %s', async (group) => {
  const [session, cases] = [newSession(), readCases(group)];
  for (const view of cases.at(-1).views) session.sql(view);
  const texts = cases.map(({ sql }) => tokensOf(sql));
  const all = texts.flat();
  const others = fc.oneof(
    fc
      .tuple(fc.noBias(fc.nat(all.length - 1)), fc.integer({ min: 1, max: 6 }))
      .map(([at, count]) => all.slice(at, at + count)),
    fc.constantFrom(...ODD).map((token) => [token]),
  );
  const edits = fc.tuple(fc.constantFrom(...Object.values(MUTATIONS)), fc.noBias(fc.nat()), others);
  const mutants = fc
    .tuple(fc.noBias(fc.nat(texts.length - 1)), fc.array(edits, { minLength: 1, maxLength: 2 }))
    .map(([index, list]) =>
      list
        .reduce((tokens, [mutate, at, other]) => mutate(tokens, at % (tokens.length + 1), other), texts[index])
        .join(''),
    );
  vi.spyOn(console, 'log').mockImplementation(() => undefined);
  const crashes = [];
  for (const sql of fc.sample(mutants, Number(process.env.SLUICE_RUNS ?? 60))) {
    try {
      await session.sql(sql).explain();
    } catch (error) {
      if (!(error instanceof SluiceError) || error.code === 'INTERNAL_ERROR') crashes.push(`${sql}: ${error}`);
    }
  }
  expect(crashes).toEqual([]);
});
