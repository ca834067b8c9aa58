// The commands that run one job: its parameters become flags, beside those that every job has.
import { Command } from 'commander';
import { basename } from 'node:path';
import type { Job } from '../api/job.js';
import { commonFlags, type CommonFlags, mergeFlags, withFlags } from './common-flags.js';
import { withExample } from './examples.js';
import { withParams } from './job-params.js';
import { type BuiltInJobs, loadJob } from './load-job.js';
import { reportingFailure, runJob } from './run-job.js';

/** `name` is what the job is called in the UI and in its summary. The list `positional` is given with no flag. */
export function withJob(command: Command, name: string, job: Job, positional?: string): Command {
  const read = withParams(command, job.params ?? {}, commonFlags(), positional);
  return command.description(job.description ?? '').action(() => runJob({ name, job, ...read(), isTool: true }));
}

export function withRun(command: Command, builtIn: BuiltInJobs): Command {
  return withFlags(command, commonFlags())
    .description(`Run a built-in job (${[...builtIn.keys()].join(', ')}) or a file that exports defineJob(...).`)
    .argument('<job>', 'a name, or the path of a .ts or .js file')
    .argument('[params...]', "the job's own flags, which sluice run <job> --help lists")
    .passThroughOptions()
    .action(async (given: string, args: string[], outer: CommonFlags) => {
      const name = basename(given);
      const { job, params, flags } = await reportingFailure(name, outer, async () => {
        const loaded = await loadJob(given, builtIn);
        const own = new Command(`sluice run ${given}`)
          .copyInheritedSettings(command)
          .description(loaded.description ?? '');
        const read = withParams(own, loaded.params ?? {}, commonFlags());
        withExample(own, `sluice run ${given} ${loaded.example ?? exampleFlags(own)}`.trimEnd());
        own.parse(args, { from: 'user' });
        return { job: loaded, ...read() };
      });
      await runJob({ name, job, params, flags: mergeFlags(outer, flags) });
    });
}

function exampleFlags({ options }: Command): string {
  return options.flatMap(({ mandatory, flags }) => (mandatory ? [flags] : [])).join(' ');
}
