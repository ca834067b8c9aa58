import { defineJob, functions as F, type Sink, type Source } from 'sluice';
import { Graph } from 'sluice/graph';
import { LinearRegression } from 'sluice/ml';
import { fromDataFrame } from 'sluice/rdd';
import { fee } from './fee.js';

const totals = {
  name: 'totals',
  schema: 'total DOUBLE',
  *read() {
    for (let chunk = 0; chunk < 10; chunk++) yield [{ total: 10 }, { total: 30 }];
  },
} as const satisfies Source;

export default defineJob({
  params: { partitions: { type: 'number', default: 2 } },
  async run({ session, params }) {
    const feeOf = F.udf(fee, 'struct<amount: double, thread: int>', { module: new URL('fee.ts', import.meta.url) });
    const rows = await session.read.source(totals);
    const fees = rows.repartition(params.partitions).select(feeOf('total').alias('fee'));
    const [row] = await fees.agg(F.sum('fee.amount').alias('fees'), F.min('fee.thread').alias('thread')).collect();
    let written = 0;
    const counter: Sink = {
      name: 'counter',
      open: () => ({ write: ({ numRows }) => (written += numRows), commit: () => undefined }),
    };
    await rows.write.sink(counter);
    const pairs = fromDataFrame(rows)
      .map(({ total }) => [total, 2 * (total ?? 0)])
      .distinct()
      .toDF('src DOUBLE, dst DOUBLE');
    const { coefficients } = await new LinearRegression({ label: 'dst', features: ['src'] }).fit(pairs);
    const layers = [Math.round(coefficients[0].value), await Graph.fromEdges(pairs).vertices.count()];
    console.log(JSON.stringify({ fees: row.fees, onWorkers: Number(row.thread) > 0, written, layers }));
    // @ts-expect-error there is no such column
    return () => rows.select('totl');
  },
});
