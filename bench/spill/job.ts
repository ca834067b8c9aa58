// One query over CSV, written as Parquet. It prints its peak memory and what it spilled.
import { Session } from 'sluice';
import { peakBytes } from '../engines/trial.js';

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

const { sql, input, schema, output, memory } = JSON.parse(process.argv[2]) as SpillTrial;
const session = Session.builder().master('local[2]').config('sluice.memory', memory).getOrCreate();
let bytesSpilled = 0;
session.onProgress((progress) => ({ bytesSpilled } = progress));
(await session.read.csv(input, { header: true, ...(schema ? { schema } : { inferSchema: true }) })).createTempView(
  'trips',
);
await session.sql(sql).write.mode('overwrite').parquet(output);
console.log(JSON.stringify({ peakBytes: peakBytes(), bytesSpilled } satisfies SpillCost));
