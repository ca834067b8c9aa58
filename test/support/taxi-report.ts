import { expect } from 'vitest';
import { flags, sluice } from './cli.js';
import { freshPath } from './files.js';

export const run = (options, spawnOptions) => sluice(['run', 'taxi-revenue', ...flags(options)], spawnOptions);

export async function report(options) {
  const out = freshPath();
  const { code, stdout, stderr } = await run({ ...options, out });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return { out, stdout };
}

export const hourlyOf = (
  source,
  pickup,
) => `SELECT epoch_us(date_trunc('hour', ${pickup})) AS hour, PULocationID AS zone,
  sum(total_amount) AS amount, count(*) AS number_records FROM ${source} WHERE ${pickup} >= '2020-01-01' GROUP BY ALL`;
