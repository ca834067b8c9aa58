// All that Sluice says beside results: lines of text, or JSON logs.
import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { withoutSecrets } from './secrets.js';

export type Level = 'info' | 'warn' | 'error';

const CLEAR_LINE = '\r\x1b[K';
let hasStatusLine = false;

function ignore(): void {
  // There is nowhere left to say it.
}

/** The work goes on if nobody can read it, as after `2>&1 | head`. */
function write(text: string): void {
  try {
    // What a worker writes to its own stream is lost if the worker ends first.
    if (!isMainThread) return void writeSync(2, text);
    if (!process.stderr.listeners('error').includes(ignore)) process.stderr.on('error', ignore);
    process.stderr.write(hasStatusLine ? CLEAR_LINE + text : text);
    hasStatusLine = false;
  } catch {
    ignore();
  }
}

/** It is in the environment, so that workers and the runs of a schedule follow it. */
export function logsJson(): boolean {
  return process.env.SLUICE_LOG_FORMAT === 'json';
}

/** As text, only the message is printed. */
export function logEvent(level: Level, event: string, message: string, fields: object = {}): void {
  const shown = withoutSecrets(message);
  write(`${logsJson() ? toJson({ time: new Date(), level, event, message: shown, ...fields }) : shown}\n`);
}

export function printNote(line: string): void {
  logEvent(/^(Warning|sluice):/.test(line) ? 'warn' : 'info', 'note', line);
}

/** Draws over the last line of a terminal. With no text, it clears that line. */
export function drawStatusLine(text: string): void {
  if (!hasStatusLine && text === '') return;
  hasStatusLine = true;
  write(text.slice(0, (process.stderr.columns || 80) - 1));
  hasStatusLine = text !== '';
}

/** A `bigint` becomes a number if that loses nothing, and else text. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (typeof part !== 'bigint') return part;
    return Number.isSafeInteger(Number(part)) ? Number(part) : String(part);
  });
}
