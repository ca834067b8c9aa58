import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { folder, freshPath, snapshot } from '../support/files.js';
import { failure, newSession } from '../support/sessions.js';

const session = newSession();

describe('CSV refuses', () => {
  test.each([
    ['array(1)', /ARRAY<INT>.*JSON/],
    ["map('a', 1)", /MAP<STRING,INT>.*JSON/],
    ['INTERVAL 1 DAY', /INTERVAL DAY.*Cast it/],
    ['INTERVAL 1 YEAR', /INTERVAL YEAR.*Cast it/],
    ["named_struct('inner', map('a', 1))", /MAP<STRING,INT>.*JSON/],
  ])('%s, and touches nothing', async (value, message) => {
    const frame = session.sql(`SELECT 1 AS id, ${value} AS odd`);
    const [fresh, taken] = [freshPath(), folder({ 'part-0': 'old' })];
    const error = await failure(() => frame.write.format('csv').save(fresh), 'UNSUPPORTED_FEATURE', message);
    await failure(() => frame.write.format('csv').mode('overwrite').save(taken), 'UNSUPPORTED_FEATURE');
    expect(error.place.column).toMatch(/^odd/);
    expect([existsSync(fresh), snapshot(taken)]).toEqual([false, { 'part-0': 'old' }]);
  });
});
