// Installs the dependencies unless they are there already, so that `npm start` and `npm test` work in a fresh clone.
// It is plain JavaScript because nothing that could compile TypeScript is installed yet.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @type {(path: string) => number} */
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -1;

// Inside an npm install, there is only something to do if that install has linked this folder into another project.
const needed = process.argv.includes('--if-missing')
  ? changedAt('node_modules/jiti') < 0
  : changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json');

if (needed) {
  const { status } = spawnSync('npm ci --prefix . --include=dev --ignore-scripts --loglevel=error', {
    shell: true,
    stdio: 'inherit',
  });
  process.exitCode = status ?? 1;
}
