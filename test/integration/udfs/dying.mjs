// A UDF that ends the worker that it runs on.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Gives its value back. At `fatal` it first waits for rows to get ahead, and dies if it can take a file from `deaths`. */
export async function dying(value, fatal, deaths) {
  const [death] = value === fatal ? readdirSync(deaths) : [];
  if (death === undefined) return value;
  rmSync(join(deaths, death));
  await sleep(30);
  process.exit(7);
}
