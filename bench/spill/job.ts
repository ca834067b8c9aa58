// One query over CSV, written as Parquet. It prints its peak memory and what it spilled.
import { existsSync, readFileSync } from 'node:fs';
import { Session } from 'sluice';

export interface SpillTrial {
  readonly sql: string;
  readonly input: string;
  /** Without one, the types are inferred. */
  readonly schema?: string;
  readonly output: string;
  readonly memory: string;
}

export interface SpillCost {
  readonly peakBytes: number;
  readonly bytesSpilled: number;
}

/** `maxRSS` starts at the size of the parent process, so Linux's own mark is better. */
function peakBytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const { sql, input, schema, output, memory } = JSON.parse(process.argv[2]) as SpillTrial;
const session = Session.builder().master('local[2]').config('sluice.memory', memory).getOrCreate();
let bytesSpilled = 0;
session.onProgress((progress) => ({ bytesSpilled } = progress));
(await session.read.csv(input, { header: true, ...(schema ? { schema } : { inferSchema: true }) })).createTempView(
  'trips',
);
await session.sql(sql).write.mode('overwrite').parquet(output);
console.log(JSON.stringify({ peakBytes: peakBytes(), bytesSpilled } satisfies SpillCost));
