// `npm run record-spark`: asks a real Spark each case, and writes its answers to recorded/.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { python } from '../../scripts/python.js';
import { CASES } from './cases.js';

const questions = Object.entries(CASES).flatMap(([group, cases]) =>
  cases.map(({ zone, sql }) => ({ group, zone, sql })),
);
const printed = execFileSync(python(), ['test/spark/ask.py'], {
  input: JSON.stringify(questions),
  stdio: ['pipe', 'pipe', 'inherit'],
});
const answers = JSON.parse(String(printed));
for (const group of Object.keys(CASES)) {
  const lines = questions.flatMap(({ group: own, ...question }, index) =>
    own === group ? [`${JSON.stringify({ ...question, ...answers[index] })}\n`] : [],
  );
  writeFileSync(`test/spark/recorded/${group}.jsonl`, lines.join(''));
}
