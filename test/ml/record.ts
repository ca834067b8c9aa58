// `npm run record-ml`: asks Spark MLlib and NetworkX about TLC's green trips, and records their answers for the tests.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { python } from '../../scripts/python.js';

if (!process.env.SLUICE_DATA) throw new Error('Set SLUICE_DATA to the folder that holds the taxi files.');
const trips = resolve(process.env.SLUICE_DATA, 'taxi/spark-input/green/*/*');
const interpreter = python('test/ml/requirements.txt', '.cache/mllib');

for (const [script, record] of [
  ['test/graph/ask_networkx.py', 'test/graph/recorded/networkx.json'],
  ['test/ml/ask_mllib.py', 'test/ml/recorded/mllib.json'],
]) {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1', PYSPARK_SUBMIT_ARGS: '--driver-memory 4g pyspark-shell' };
  const answers = JSON.parse(execFileSync(interpreter, [script, trips], { env, stdio: ['ignore', 'pipe', 'inherit'] }));
  // A list of numbers stays on one line.
  writeFileSync(
    record,
    `${JSON.stringify(answers, null, 1).replaceAll(/\[[^[{]*?]|\{[^[{]*?}/g, (flat) => flat.replaceAll(/\n */g, ''))}\n`,
  );
}
