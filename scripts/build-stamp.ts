// Tells whether dist/ is what the sources would build, so that `npm test` after `npm install` does not build twice.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';

const STAMP = '.cache/build-stamp';

function digest(patterns: readonly string[]): string {
  const hash = createHash('sha256');
  for (const path of globSync([...patterns]).sort()) hash.update(`${path}\0`).update(readFileSync(path)).update('\0');
  return hash.digest('hex');
}

export async function buildUnlessCurrent(build: () => Promise<void>): Promise<void> {
  // Taken first, so that an edit during the build is not taken for built.
  const sources = digest([
    '{src,connectors,jobs,scripts}/**',
    '{package,tsconfig}*.json',
    'node_modules/.package-lock.json',
  ]);
  const stamp = (): string => `${sources} ${digest(['dist/**'])}`;
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp()) return;
  await build();
  mkdirSync('.cache', { recursive: true });
  writeFileSync(STAMP, stamp());
}
