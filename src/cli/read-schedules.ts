// Turns a command line, or a file that it names, into schedules. All that can be wrong is found here, and not at 2 a.m.
import { Command } from 'commander';
import { existsSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { errorAt, quoted, SluiceError, suggest } from '../errors.js';
import type { Schedule, Task } from '../schedule/records.js';
import { Timetable } from '../schedule/timetable.js';
import { noteSecrets } from '../secrets.js';
import { parseSettings } from '../settings.js';
import { DEFAULT_GRACE_MILLIS, mergeFlags, settingsOf } from './common-flags.js';
import { checkParams, withoutInterval, withParams } from './job-params.js';
import { type BuiltInJobs, loadJob } from './load-job.js';
import { readScheduleFile } from './schedule-file.js';
import { rangeFlags, SCHEDULE_DEFAULTS, type ScheduleFlags, scheduleFlags } from './schedule-flags.js';

/** It names a folder, and starts the name of each recording. */
const NAME = /^[a-z\d][\w.-]{0,99}$/i;

export interface Invocation {
  readonly command: Command;
  /** A job, or a file of schedules. */
  readonly target: string;
  /** What follows it, and the flags that came before it. */
  readonly args: readonly string[];
  readonly flags: ScheduleFlags;
  readonly builtIn: BuiltInJobs;
}

const wrong = (problem: string): SluiceError => new SluiceError('INVALID_PARAMETER', problem);

export async function readSchedules(invocation: Invocation): Promise<{ schedules: Schedule[]; flags: ScheduleFlags }> {
  const { command, target, args, builtIn } = invocation;
  const job = extname(target).toLowerCase() === '.json' ? undefined : withoutInterval(await loadJob(target, builtIn));
  const isBackfill = command.name() === 'backfill';
  const own = new Command(`sluice schedule ${isBackfill ? 'backfill ' : ''}${target}`).copyInheritedSettings(command);
  const read = withParams(own, job?.params ?? {}, [...(isBackfill ? rangeFlags() : []), ...scheduleFlags()]);
  own.parse(args, { from: 'user' });
  const { params, flags: later } = read();
  const flags = mergeFlags(invocation.flags, later);
  const schedules = job ? [scheduleOf(target, resolve('.'), params, flags)] : await listedIn(target, flags, builtIn);
  return { schedules, flags };
}

/** The flags of the command line stand in for what an entry leaves out. */
async function listedIn(
  file: string,
  { name: chosen, ...flags }: ScheduleFlags,
  builtIn: BuiltInJobs,
): Promise<Schedule[]> {
  const [folder, schedules] = [dirname(resolve(file)), new Array<Schedule>()];
  for (const [index, entry] of readScheduleFile(file).entries()) {
    try {
      const { job, params, flags: own } = entry();
      const isFile = !builtIn.has(job) && (existsSync(resolve(folder, job)) || /[./\\]/.test(job));
      const loaded = withoutInterval(await loadJob(isFile ? resolve(folder, job) : job, builtIn));
      const schedule = scheduleOf(job, folder, checkParams(loaded, params), mergeFlags(flags, own));
      if (schedules.some(({ name }) => name.toLowerCase() === schedule.name.toLowerCase()))
        throw wrong(`An earlier one is named ${quoted(schedule.name)} too. Give each a name of its own.`);
      schedules.push(schedule);
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      throw errorAt('INVALID_PARAMETER', { file }, `schedule ${index + 1}: ${error.message}`);
    }
  }
  if (chosen === undefined) return schedules;
  const names = schedules.map(({ name }) => name);
  if (names.includes(chosen)) return [schedules[names.indexOf(chosen)]];
  throw wrong(`${file} has no schedule ${quoted(chosen)}. ${suggest(chosen, names)}`);
}

function scheduleOf(job: string, folder: string, params: object, flags: ScheduleFlags): Schedule {
  const { cron, timezone, retries, retryDelay, timeout, catchUp, grace } = { ...SCHEDULE_DEFAULTS, ...flags };
  const name = flags.name ?? basename(job, extname(job));
  if (!NAME.test(name))
    throw wrong(
      `${quoted(name)} cannot name a schedule. Give a name of up to 100 letters, digits and . _ -, which starts with a letter or a digit.`,
    );
  if (cron === undefined) throw wrong('Say when the job is to run, with a cron pattern such as --cron "0 2 * * *".');
  if (timeout === 0) throw wrong('A timeout must be more than 0. Leave it out to have none.');
  new Timetable(cron, timezone);
  const conf = settingsOf(flags);
  parseSettings(new Map(Object.entries(conf)));
  noteSecrets({ params, conf });
  const task: Task = {
    job,
    folder,
    params: Object.fromEntries(Object.entries(params).filter(([, value]) => value !== undefined)),
    conf,
    timeZone: timezone,
    retries,
    retryDelayMillis: retryDelay,
    timeoutMillis: timeout,
    graceMillis: grace ?? DEFAULT_GRACE_MILLIS,
  };
  return { name, cron, catchUp, task };
}
