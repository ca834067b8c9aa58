// Writes of each kind, and a way to step in before each change that they make on disk. Node loads a copy of this as it
// is, so it must stay plain JavaScript.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';

const rowsOf = (session, ...rows) => session.sql(`SELECT * FROM VALUES ${rows.join(', ')} AS t(n, k)`);
const earlier = (session) => rowsOf(session, "(1, 'a')", "(2, 'b')", "(3, 'c')").write.partitionBy('k');
const later = (session) => rowsOf(session, "(4, 'a')", "(5, 'b')", "(6, 'd')").write.partitionBy('k');

export const writeEarlier = (session, out) => earlier(session).parquet(out);
export const EARLIER = [1, 2, 3];

/** `after` is the column `n` once the write has succeeded. */
export const WRITES = {
  overwrite: { after: [4, 5, 6], run: ({ session }, out) => later(session).parquet(out, { mode: 'overwrite' }) },
  'overwrite in a parent that cannot be written': {
    after: [4, 5, 6],
    async run(sluice, out) {
      // No mode stops root, so the refusal is made up.
      const { accessSync } = fs;
      const replace = (call) => Object.assign(fs, { accessSync: call }) && syncBuiltinESMExports();
      replace((path, mode) => accessSync(path === dirname(out) ? join(out, 'absent') : path, mode));
      await WRITES.overwrite.run(sluice, out).finally(() => replace(accessSync));
    },
  },
  append: { after: [1, 2, 3, 4, 5, 6], run: ({ session }, out) => later(session).parquet(out, { mode: 'append' }) },
  dynamic: {
    after: [3, 4, 5, 6],
    run: ({ session }, out) => later(session).parquet(out, { mode: 'overwrite', partitionOverwriteMode: 'dynamic' }),
  },
  writeAtomically: {
    after: [3, 4, 5],
    run: ({ session, writeAtomically }, out) =>
      writeAtomically(out, async (staging) => {
        await session.sql('SELECT 4 AS n').write.parquet(join(staging, 'k=a'));
        await session.sql('SELECT 5 AS n').write.parquet(join(staging, 'k=b'));
      }),
  },
};

export const CHANGES = ['mkdirSync', 'openSync', 'writeSync', 'writeFileSync', 'fsyncSync', 'renameSync', 'rmSync'];

/** Calls `reach` with the number of each of these calls under `root`, before it is made. Gives a function that stops it. */
export function beforeSteps(root, calls, reach) {
  const real = Object.fromEntries([...CHANGES, 'closeSync'].map((name) => [name, fs[name]]));
  const descriptors = new Set();
  let count = 0;
  for (const name of Object.keys(real)) {
    fs[name] = (subject, ...rest) => {
      const reads = name === 'openSync' && (rest[0] ?? 'r') === 'r';
      const watched = !reads && (descriptors.has(subject) || String(subject).startsWith(root));
      if (watched && calls.includes(name)) reach(count++, name);
      const result = real[name](subject, ...rest);
      if (watched && name === 'openSync') descriptors.add(result);
      if (name === 'closeSync') descriptors.delete(subject);
      return result;
    };
  }
  syncBuiltinESMExports();
  return () => {
    Object.assign(fs, real);
    syncBuiltinESMExports();
  };
}
