// The recordings in a history folder: `sessions/<id>`, each a sealed file with the session as it was last seen.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { makeHistoryFolder, namesIn } from '../storage/history-folder.js';
import { type Holder, runsHere, thisProcess } from '../storage/lock.js';
import { readSealed, replaceSealed } from '../storage/sealed-file.js';
import type { SessionView, Span } from './views.js';

const KIND = 'session';
/** A session on another machine counts as gone once it has been silent for this long. */
const SILENCE_MILLIS = 90_000;

interface Recording {
  readonly process: Holder;
  readonly session: SessionView;
}

const folderOf = (history: string): string => join(history, 'sessions');

export function writeRecording(history: string, session: SessionView): void {
  const recording: Recording = { process: thisProcess(), session };
  // It is rewritten every few seconds, and nothing depends on it, so it does not wait for the disk.
  replaceSealed(join(makeHistoryFolder(history, 'sessions'), session.id), KIND, recording, { sync: false });
}

/** `undefined` if it is missing or damaged. */
export function readRecording(history: string, id: string): SessionView | undefined {
  const { process: holder, session } = readSealed<Recording>(join(folderOf(history), id), KIND)?.content ?? {};
  if (!holder || session?.status !== 'running') return session;
  if (runsHere(holder) ?? Date.now() - session.updatedAt < SILENCE_MILLIS) return session;
  const cut = <Work extends Span>(work: Work): Work =>
    work.status === 'running' ? { ...work, status: 'interrupted', endedAt: session.updatedAt } : work;
  return { ...cut(session), jobs: session.jobs.map(cut), streams: session.streams.map(cut) };
}

/** The newest first. */
export function listRecordings(history: string): { id: string; modifiedAt: number }[] {
  return namesIn(folderOf(history))
    .map((id) => ({ id, modifiedAt: statSync(join(folderOf(history), id), { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.modifiedAt - a.modifiedAt);
}

export function pruneRecordings(history: string, kept: number): void {
  if (namesIn(folderOf(history)).length <= kept) return;
  for (const { id } of listRecordings(history).slice(kept)) rmSync(join(folderOf(history), id), { force: true });
}
