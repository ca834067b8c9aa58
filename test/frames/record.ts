// `npm run record-frames [-- --again]`: runs the cases that have no answer yet, or with `--again` all of them, in a real
// PySpark, and writes what it prints to recorded/. Use `--again` after changing a frame.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { python } from '../../scripts/python.js';
import { FRAMES, GROUPS, readCases, readRecord, recordPath } from './cases.js';

const answers = new Map(process.argv.includes('--again') ? [] : GROUPS.flatMap((group) => [...readRecord(group)]));
const snippets = (group) => readCases(group).map((one) => one.python);
const open = GROUPS.flatMap(snippets).filter((snippet) => !answers.has(snippet));

if (open.length > 0) {
  const input = JSON.stringify({ frames: FRAMES, snippets: open });
  const output = execFileSync(python(), ['test/spark/ask_frames.py'], { input, stdio: ['pipe', 'pipe', 'inherit'] });
  for (const answer of JSON.parse(String(output))) answers.set(answer.python, answer);
}
for (const group of GROUPS) {
  const lines = snippets(group).map((snippet) => `${JSON.stringify(answers.get(snippet))}\n`);
  writeFileSync(recordPath(group), lines.join(''));
}
