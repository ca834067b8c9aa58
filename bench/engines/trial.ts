// What each engine's process is told, and what it answers.

export interface Trial {
  readonly format: 'csv' | 'parquet';
  readonly input: string;
  readonly output: string;
  readonly threads: number;
  /** For CSV. Both engines get the same types. */
  readonly columns: readonly (readonly [name: string, type: string])[];
}

export const SINCE = '2020-01-01';

/** Runs one trial, and prints the process's peak memory in bytes. */
export async function serve(run: (trial: Trial) => Promise<unknown>): Promise<void> {
  await run(JSON.parse(process.argv[2]) as Trial);
  console.log(process.resourceUsage().maxRSS * 1024);
}
