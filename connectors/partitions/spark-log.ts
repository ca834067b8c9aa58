// Spark's streams write straight into their folder, and list in a log the files that count. The others were left by
// tasks that failed or are still running, and would repeat rows.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { errorAt } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import type { FoundFile } from '../files/list-files.js';
import { notice } from '../files/notice.js';

const RECORD = /^\d+(\.compact)?$/;
/** A file that another program has added is no leftover. */
const SPARK_FILE = /^part-.*[.-]c\d{3}\./;

/** `log` is that of the folder `root`. */
export function withoutLeftovers(found: readonly FoundFile[], root: string, log: string): FoundFile[] {
  const committed = new Set(
    withFile(log, () => readdirSync(log)).flatMap((name) => (RECORD.test(name) ? namesIn(join(log, name)) : [])),
  );
  const isLeftover = (name: string): boolean => SPARK_FILE.test(name) && !committed.has(name);
  const kept = found.filter((entry) => entry.root !== root || !isLeftover(basename(entry.file.path)));
  const remedy = `To read all files, use ${basename(root)}/*.`;
  if (kept.length === 0) throw errorAt('PATH_NOT_FOUND', { file: root }, `${log} lists none of the files. ${remedy}`);
  if (kept.length < found.length)
    notice(
      `${root}: skipped what Spark's stream has not committed (${found.length - kept.length} of ${found.length} files). ${remedy}`,
    );
  return kept;
}

/** Names are unique, and unlike the paths in the log they stay true when the folder is moved. */
function namesIn(file: string): string[] {
  const [version, ...lines] = withFile(file, () => readFileSync(file, 'utf8'))
    .trim()
    .split(/\r?\n/);
  try {
    if (version === 'v1') return lines.map((line) => basename((JSON.parse(line) as { path: string }).path));
  } catch {
    // It is reported below.
  }
  throw errorAt(
    'CORRUPT_FILE',
    { file },
    "this record of Spark's log cannot be read. To do without it, read by a glob.",
  );
}
