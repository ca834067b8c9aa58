// Makes docs/functions.md from the functions' records, their doc comments, and Spark's answers to their examples.
import { readFileSync } from 'node:fs';
import { describeSignature } from '../src/functions/parameters.js';
import { functionNamed } from '../src/functions/registry.js';
import { type FunctionDoc, functionDocs } from './function-docs.js';

export const PAGE = 'docs/functions.md';

/** By the folder or file of src/functions. */
const SECTIONS: Readonly<Record<string, string>> = {
  'conditionals|nulls|comparison': 'Conditions and nulls',
  numbers: 'Numbers and casts',
  strings: 'Text, patterns and hashes',
  datetime: 'Dates, times and intervals',
  collections: 'Arrays, maps and generators',
  json: 'JSON',
  aggregates: 'Aggregates',
  analytic: 'Analytic windows',
  rows: 'Random values and ids',
};

const INTRODUCTION = `# Functions

Each of these is a function in SQL and a member of \`functions\`. Those that only the DataFrame API has are in
[API](api.md), and operators, \`struct\`, \`named_struct\`, \`grouping\` and the time windows in [SQL](sql.md).

Arguments are shown in SQL's order. In the API a string is a column's name, except where the parameter is marked with \`'\`.
The results below are those of Spark 4, and the tests check that Sluice gives the same. \`npm run docs\` makes this page.`;

interface Answer {
  readonly sql: string;
  readonly rows?: readonly (readonly (string | null)[])[];
}

const code = (text: string): string => `\`${text.replaceAll('|', '\\|').replaceAll('\n', '↵')}\``;

function rowOf({ name, text, example }: FunctionDoc, others: readonly string[], answers: readonly Answer[]): string {
  const rows = answers.find(({ sql }) => sql === example)?.rows;
  if (example !== undefined && !rows) throw new Error(`Spark has given no rows for the example of ${name}: ${example}`);
  const result = rows?.map((row) => row.map((cell) => cell ?? 'NULL').join(', ') || "''").join('; ');
  const shown = example && result ? `${code(example.replace(/^SELECT (?!.* FROM )/, ''))} → ${code(result)}` : '';
  const also = others.length > 0 ? ` Also called ${others.map(code).join(', ')}.` : '';
  return `| ${code(describeSignature(name, functionNamed(name), "'"))} | ${text.replaceAll('|', '\\|')}${also} | ${shown} |`;
}

export function functionPage(): string {
  const docs = functionDocs().sort((a, b) => (a.name < b.name ? -1 : 1));
  const answers = readFileSync('test/sql/recorded/examples.jsonl', 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line) as Answer);
  const originalOf = ({ text }: FunctionDoc): string | undefined => /^The same as `(\w+)`\.$/.exec(text)?.[1];
  const sections = Object.entries(SECTIONS).map(([place, title]) => {
    const own = docs.filter(
      (doc) => new RegExp(`^src/functions/(${place})\\b`).test(doc.file) && originalOf(doc) === undefined,
    );
    const rows = own.map((doc) =>
      rowOf(
        doc,
        docs.filter((other) => originalOf(other) === doc.name).map(({ name }) => name),
        answers,
      ),
    );
    return [`## ${title}`, '', '| function | what it gives | example |', '|---|---|---|', ...rows].join('\n');
  });
  return `${[INTRODUCTION, ...sections].join('\n\n')}\n`;
}
