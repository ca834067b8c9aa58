// Tells the files that are complete from those that are still being written.
import { constants, readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { currentVersion, type FileVersion, sameVersion } from '../folder/watched-paths.js';

/** What browsers, file transfers and Hadoop call a file until it is whole. */
const DRAFT = /\.(tmp|temp|part|partial|filepart|crdownload|download|_COPYING_)$/i;
/** A file that will have settled within this is waited for. */
const PATIENCE_MILLIS = 10_000;

function orElse<Value>(look: () => Value, fallback: Value): Value {
  try {
    return look();
  } catch {
    // The process has ended or is another user's, or this is not Linux.
    return fallback;
  }
}

/** On Linux, a writer that has stalled is found by its open descriptor. */
function openForWriting(paths: ReadonlySet<string>): Set<string> {
  const open = new Set<string>();
  for (const pid of orElse(() => readdirSync('/proc'), []).filter((name) => /^\d+$/.test(name))) {
    for (const descriptor of orElse(() => readdirSync(`/proc/${pid}/fd`), [])) {
      const path = orElse(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`), '');
      if (!paths.has(path)) continue;
      const flags = /^flags:\s*(\d+)/m.exec(
        orElse(() => readFileSync(`/proc/${pid}/fdinfo/${descriptor}`, 'latin1'), ''),
      );
      if (flags && parseInt(flags[1], 8) & (constants.O_WRONLY | constants.O_RDWR)) open.add(path);
    }
  }
  return open;
}

export async function finishedAmong(files: readonly FileVersion[], settleMillis: number): Promise<Set<FileVersion>> {
  const now = Date.now();
  // A file that another machine's clock has put in the future settles by being seen unchanged.
  const waitFor = ({ modified }: FileVersion): number => Math.min(modified, now) + settleMillis - now;
  const near = files.filter((file) => file.size > 0 && !DRAFT.test(file.path) && waitFor(file) <= PATIENCE_MILLIS);
  if (near.length === 0) return new Set();
  await sleep(near.reduce((longest, file) => Math.max(longest, waitFor(file)), 0));
  const real = near.map(({ path }) => orElse(() => realpathSync(path), path));
  const open = openForWriting(new Set(real));
  return new Set(near.filter((file, index) => !open.has(real[index]) && sameVersion(file, currentVersion(file.path))));
}
