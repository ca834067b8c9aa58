import { printNote } from '../../src/stderr.js';

/** A stream meets new files for ever, so what was said is forgotten at this many messages. */
const MAX_REMEMBERED = 10_000;
const said = new Set<string>();

/** Says something on stderr, unless this thread has said it before. */
export function notice(message: string): void {
  if (said.has(message)) return;
  if (said.size === MAX_REMEMBERED) said.clear();
  said.add(message);
  printNote(message);
}

export interface Findings {
  readonly path: string;
  /** Each completes "detected ...", and names in brackets the option that overrides it. */
  readonly detected: readonly string[];
}

const MAX_LINES = 10;

/** One line for all the files in which the same things were detected. */
export function noticeDetected(files: readonly Findings[]): void {
  const groups = new Map<string, { first: string; others: number }>();
  for (const { path, detected } of files) {
    const what = detected.join(', ');
    const group = groups.get(what);
    if (group) group.others++;
    else if (what !== '') groups.set(what, { first: path, others: 0 });
  }
  for (const [what, { first, others }] of [...groups].slice(0, MAX_LINES))
    notice(`${first}${others > 0 ? ` and ${others} more` : ''}: detected ${what}.`);
  if (groups.size > MAX_LINES) notice(`${groups.size - MAX_LINES} more kinds of file were detected.`);
}
