import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Job } from '../api/job.js';
import { quoted, SluiceError, suggest } from '../errors.js';

export type BuiltInJobs = ReadonlyMap<string, Job>;

/** A built-in job by name, or the default export of a JavaScript or TypeScript file. */
export async function loadJob(nameOrPath: string, builtIn: BuiltInJobs): Promise<Job> {
  const known = builtIn.get(nameOrPath);
  if (known) return known;
  if (!existsSync(nameOrPath)) {
    const advice = /[./\\]/.test(nameOrPath) ? 'Check the path.' : suggest(nameOrPath, [...builtIn.keys()]);
    throw new SluiceError('INVALID_PARAMETER', `${quoted(nameOrPath)} is neither a built-in job nor a file. ${advice}`);
  }
  const { createJiti } = await import('jiti');
  // The file must get this very copy of Sluice, wherever it lies and whatever is installed beside it.
  const jiti = createJiti(import.meta.url, {
    alias: { sluice: createRequire(import.meta.url).resolve('sluice') },
    fsCache: false,
  });
  const job = await jiti.import<Partial<Job> | undefined>(resolve(nameOrPath), { default: true });
  if (typeof job?.run === 'function') return job as Job;
  throw new SluiceError(
    'INVALID_PARAMETER',
    `${nameOrPath} must have defineJob({ params, run }) as its default export.`,
  );
}
