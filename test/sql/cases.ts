// Reads the conformance cases: files of SQL statements, each ended by a semicolon at the end of a line.
//
//   SET key = value;              holds for the rest of its file; ANSI mode may also be `both`
//   CREATE TEMP VIEW ...;         makes a table for the rest of its file
//   -- differs, <words>: <ours>   before a case: <words> are in docs/spark-differences.md, and <ours> is an error code
//                                 or the rows as JSON
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { functionDocs } from '../../scripts/function-docs.js';

/** The examples in the functions' doc comments are one more group. */
export const GROUPS = [...readdirSync('test/sql/cases').map((name) => name.replace(/\.sql$/, '')), 'examples'];

function textOf(group) {
  if (group !== 'examples') return readFileSync(`test/sql/cases/${group}.sql`, 'utf8');
  return functionDocs()
    .flatMap(({ example }) => example ?? [])
    .join(';\n');
}

export function readCases(group) {
  const [cases, views] = [[], []];
  const settings = { 'spark.sql.session.timeZone': 'UTC', 'spark.sql.ansi.enabled': 'true' };
  for (const chunk of textOf(group).split(/;$/m)) {
    const sql = chunk.replace(/^--.*$/gm, '').trim();
    const setting = /^SET (\S+) = (\S+)$/.exec(sql);
    const differs = /^-- differs, (.+?): (.+)$/m.exec(chunk);
    if (setting) settings[setting[1]] = setting[2];
    else if (/^CREATE /.test(sql)) views.push(sql);
    else if (sql) {
      const [zone, ansi] = Object.values(settings);
      const difference = differs && { words: differs[1], ours: differs[2] };
      for (const mode of ansi === 'both' ? [true, false] : [ansi === 'true'])
        cases.push({ sql, zone, ansi: mode, views: [...views], difference });
    }
  }
  return cases;
}

export const keyOf = ({ sql, zone, ansi }) => JSON.stringify([sql, zone, ansi]);

export const recordPath = (group) => `test/sql/recorded/${group}.jsonl`;

/** Spark's answers, by the key of their case. */
export function readRecord(group) {
  const lines = existsSync(recordPath(group)) ? readFileSync(recordPath(group), 'utf8').split('\n') : [];
  return new Map(lines.filter(Boolean).map((line) => [keyOf(JSON.parse(line)), JSON.parse(line)]));
}
