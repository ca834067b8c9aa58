import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Job } from '../api/job.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import { loadModule } from '../load-module.js';

export type BuiltInJobs = ReadonlyMap<string, Job>;

/** A built-in job by name, or the default export of a JavaScript or TypeScript file. */
export async function loadJob(nameOrPath: string, builtIn: BuiltInJobs): Promise<Job> {
  const known = builtIn.get(nameOrPath);
  if (known) return known;
  if (!existsSync(nameOrPath)) {
    const advice = /[./\\]/.test(nameOrPath) ? 'Check the path.' : suggest(nameOrPath, [...builtIn.keys()]);
    throw new SluiceError('INVALID_PARAMETER', `${quoted(nameOrPath)} is neither a built-in job nor a file. ${advice}`);
  }
  const job = (await loadModule(resolve(nameOrPath))).default as Partial<Job> | undefined;
  if (typeof job?.run === 'function') return job as Job;
  throw new SluiceError(
    'INVALID_PARAMETER',
    `${nameOrPath} must have defineJob({ params, run }) as its default export.`,
  );
}
