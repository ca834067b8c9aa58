import { functions as F, Session } from 'sluice';
import { serve, SINCE } from './trial.js';

await serve(async ({ format, input, output, threads, columns }) => {
  const { read } = Session.builder().master(`local[${threads}]`).getOrCreate();
  const schema = columns.map((column) => column.join(' ')).join(', ');
  const trips = await (format === 'csv' ? read.csv(input, { header: true, schema }) : read.parquet(input));
  await trips
    .filter(F.col('tpep_pickup_datetime').ge(SINCE))
    .groupBy(F.date_trunc('hour', 'tpep_pickup_datetime').alias('hour'), F.col('PULocationID').alias('zone'))
    .agg(F.sum('total_amount').alias('amount'), F.count('*').alias('number_records'))
    .write.parquet(output);
});
