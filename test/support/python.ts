import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { peer } from './peers.js';

/** The interpreter that has PySpark and PyArrow. Importing this installs them. */
export const PYTHON = await peer('python');

/** Gives the JSON that a script of test/integration prints. With `spark`, its PySpark uses the shared server. */
export async function inPython(script, args, { input, spark = false } = {}) {
  const env = { ...process.env, TZ: 'UTC', ...(spark && { SPARK_REMOTE: (await peer('spark')).master }) };
  const running = promisify(execFile)(PYTHON, [`test/integration/${script}`, ...args], { env, maxBuffer: 1 << 28 });
  running.child.stdin.end(JSON.stringify(input));
  return JSON.parse((await running).stdout);
}
