// One query over a CSV file, written as Parquet. It prints its peak memory and what it spilled.
import { Session } from 'sluice';

export interface SpillTrial {
  readonly sql: string;
  readonly input: string;
  readonly schema: string;
  readonly output: string;
  readonly memory: string;
}

export interface SpillCost {
  readonly peakBytes: number;
  readonly bytesSpilled: number;
}

const { sql, input, schema, output, memory } = JSON.parse(process.argv[2]) as SpillTrial;
const session = Session.builder().master('local[2]').config('sluice.memory', memory).getOrCreate();
let bytesSpilled = 0;
session.onProgress((progress) => ({ bytesSpilled } = progress));
(await session.read.csv(input, { header: true, schema })).createTempView('trips');
await session.sql(sql).write.mode('overwrite').parquet(output);
console.log(JSON.stringify({ peakBytes: 1024 * process.resourceUsage().maxRSS, bytesSpilled } satisfies SpillCost));
