// `npm run record-spark`: asks a real Spark each case, and writes its answers to recorded/.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { python } from '../../scripts/python.js';
import { CASES } from './cases.js';
import { JSON_CASES } from './json-cases.js';

/** `groups` has the questions of each file to be written. */
function record(script, groups) {
  const printed = execFileSync(python(), [`test/spark/${script}`], {
    input: JSON.stringify(Object.values(groups).flat()),
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const answers = JSON.parse(String(printed)).values();
  for (const [group, questions] of Object.entries(groups)) {
    const lines = questions.map((question) => `${JSON.stringify({ ...question, ...answers.next().value })}\n`);
    writeFileSync(`test/spark/recorded/${group}.jsonl`, lines.join(''));
  }
}

const expressions = Object.entries(CASES).map(([group, cases]) => [
  group,
  cases.map(({ zone, sql }) => ({ zone, sql })),
]);
record('ask.py', Object.fromEntries(expressions));
record('ask_json.py', { 'json-files': JSON_CASES });
