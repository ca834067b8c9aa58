// `npm run record-sql [-- --again] [group...]`: asks a real Spark the cases that have no answer yet, or with `--again`
// all of them, and writes the answers to recorded/. Use `--again` after changing a view.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { python } from '../../scripts/python.js';
import { GROUPS, keyOf, readCases, readRecord, recordPath } from './cases.js';

const { values, positionals } = parseArgs({ options: { again: { type: 'boolean' } }, allowPositionals: true });
const groups = (positionals.length > 0 ? positionals : GROUPS).map((name) => ({
  name,
  cases: readCases(name),
  answers: values.again ? new Map() : readRecord(name),
}));

const open = groups.flatMap(({ cases, answers }) =>
  cases.filter((one) => !answers.has(keyOf(one))).map((one) => ({ one, answers })),
);
if (open.length > 0) {
  const input = JSON.stringify(open.map(({ one }) => one));
  const options = { input, stdio: ['pipe', 'pipe', 'inherit'], maxBuffer: 1 << 28 };
  JSON.parse(String(execFileSync(python(), ['test/spark/ask_sql.py'], options))).forEach((answer, index) => {
    const { sql, zone, ansi } = open[index].one;
    open[index].answers.set(keyOf({ sql, zone, ansi }), { sql, zone, ansi, ...answer });
  });
}
for (const { name, cases, answers } of groups) {
  writeFileSync(recordPath(name), cases.map((one) => `${JSON.stringify(answers.get(keyOf(one)))}\n`).join(''));
}
