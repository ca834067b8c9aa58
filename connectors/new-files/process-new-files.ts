// Gives a job the files that it has not had yet. A batch's files are stored before the job sees them, and marked as
// done after it has succeeded. So a batch that fails comes again under the same number.
import { resolve } from 'node:path';
import { checkText, invalidArgument } from '../../src/arguments.js';
import { errorAt, SluiceError } from '../../src/errors.js';
import { duration, flag, parseOptions, text, wholeNumber } from '../../src/options.js';
import { printNote } from '../../src/stderr.js';
import { Lock } from '../../src/storage/lock.js';
import { holds } from '../files/publication.js';
import { currentVersion, type FileVersion, sameVersion, WatchedPaths } from '../folder/watched-paths.js';
import { finishedAmong } from './finished-files.js';
import { Ledger } from './ledger.js';

export interface NewFilesOptions {
  /** A folder that remembers which files are done. */
  readonly checkpointLocation: string;
  /** How long a file must have been left alone. The default is 5 seconds. */
  readonly settleTime?: string;
  readonly maxFilesPerBatch?: number;
  /** With false, a file that changes after it was done is a warning, and is not taken again. */
  readonly failOnDataLoss?: boolean;
}

export interface FileBatch {
  /** Counts from 0. Make the output replace whatever was written under this number before, and each file counts once. */
  readonly id: number;
  /** Absolute paths, the oldest first. There is at least one. */
  readonly files: readonly string[];
}

export interface NewFilesResult {
  readonly processed: readonly string[];
  /** Those that are still being written, and are left for a later call. */
  readonly unfinished: readonly string[];
}

const OPTIONS = {
  checkpointLocation: text(''),
  settleTime: duration(5e6),
  maxFilesPerBatch: wholeNumber(Infinity, 1, Number.MAX_SAFE_INTEGER),
  failOnDataLoss: flag(true),
};

/** Calls a function with the files under some folders or globs that are new since its last success, if there are any. */
export async function processNewFiles(
  paths: string | readonly string[],
  options: NewFilesOptions,
  process: (batch: FileBatch) => unknown,
): Promise<NewFilesResult> {
  const { checkpointLocation, settleTime, maxFilesPerBatch, failOnDataLoss } = parseOptions(
    'processNewFiles',
    { ...options },
    OPTIONS,
  );
  if (checkpointLocation === '')
    throw new SluiceError('INVALID_OPTION', 'processNewFiles needs the option checkpointLocation.');
  if (typeof process !== 'function')
    throw invalidArgument('The last argument of processNewFiles', 'a function', process);
  const [watched, folder] = [
    new WatchedPaths([paths].flat().map((path) => checkText('A path', path))),
    resolve(checkpointLocation),
  ];
  const lock = await Lock.acquire(folder);
  try {
    const [ledger, processed] = [new Ledger(folder), new Array<string>()];
    const present = (await watched.list()).filter(({ path }) => !holds(folder, path));
    const fresh = await ledger.newAmong(present, failOnDataLoss);
    const finished = await finishedAmong(fresh, settleTime / 1000);
    const run = async (files: readonly FileVersion[]): Promise<void> => {
      const id = await ledger.begin(files);
      if (files.length > 0) await process({ id, files: files.map(({ path }) => path) });
      const changed = files.find((file) => !isAsTaken(file));
      if (changed)
        throw errorAt(
          'FILE_CHANGED',
          { file: changed.path },
          'the file changed while it was processed. Raise settleTime. Its batch will be given again.',
        );
      lock.check();
      ledger.commit();
      for (const { path } of files) processed.push(path);
    };

    const begun = ledger.pending && new Set(ledger.pending);
    if (begun) {
      const again = fresh.filter(({ path }) => begun.has(path));
      for (const path of begun.values())
        if (!again.some((file) => file.path === path))
          printNote(`Warning: ${path} was in a batch that did not finish, and is gone. It is left out.`);
      // The batch keeps its number and its files, so it waits for all of them, and later batches wait for it.
      if (!again.every((file) => finished.has(file))) return { processed, unfinished: fresh.map(({ path }) => path) };
      await run(again);
    }
    const ready = fresh.filter((file) => finished.has(file) && !begun?.has(file.path));
    while (ready.length > 0) await run(ready.splice(0, maxFilesPerBatch));
    return { processed, unfinished: fresh.filter((file) => !finished.has(file)).map(({ path }) => path) };
  } finally {
    lock.release();
  }
}

/** The job may have moved it away. */
function isAsTaken(file: FileVersion): boolean {
  const now = currentVersion(file.path);
  return now === undefined || sameVersion(file, now);
}
