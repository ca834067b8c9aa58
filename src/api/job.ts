import type { Session } from './session.js';

interface ParamTypes {
  string: string;
  number: number;
  /** A flag, which takes no value. */
  boolean: boolean;
  /** One or more values, so that a glob works whether or not the shell expands it. */
  list: string[];
}

/** A parameter of a job. `inputFile` becomes the flag `--input-file`. */
export type Param = {
  [Type in keyof ParamTypes]: {
    readonly type: Type;
    readonly description?: string;
    readonly required?: boolean;
    readonly default?: Readonly<ParamTypes[Type]>;
  };
}[keyof ParamTypes];

export type ParamValues<Params extends Record<string, Param>> = {
  [Name in keyof Params]:
    | ParamTypes[Params[Name]['type']]
    | (Params[Name] extends { required: true } | { default: unknown } | { type: 'boolean' } ? never : undefined);
};

export interface JobContext<Params extends Record<string, Param> = Record<string, Param>> {
  /** Set up from the command line, and stopped when the job ends. */
  readonly session: Session;
  readonly params: ParamValues<Params>;
  /** Aborts on Ctrl-C or SIGTERM. The session is stopped then; anything else that the job waits for should heed this. */
  readonly signal: AbortSignal;
}

export interface Job<Params extends Record<string, Param> = Record<string, Param>> {
  readonly description?: string;
  /** Flags for the example that `--help` shows. */
  readonly example?: string;
  readonly params?: Params;
  /** What it gives is the `result` of the run's summary. */
  run(context: JobContext<Params>): Promise<unknown>;
}

/** Describes a job for `sluice run`. Make the result the default export of a file. */
export function defineJob<const Params extends Record<string, Param>>(job: Job<Params>): Job<Params> {
  return job;
}
