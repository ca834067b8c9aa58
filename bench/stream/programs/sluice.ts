// Sluice's queries. spark.py has the same `backlog` and `latency`.
import { setTimeout as sleep } from 'node:timers/promises';
import { type DataFrame, type DataStreamWriter, functions as F, Session } from 'sluice';
import { SINCE } from '../../engines/trial.js';
import { EVENT_SCHEMA } from '../events.js';
import { ownTask } from '../task.js';

const { job, brokers, topic, output, checkpoint } = ownTask();
const { readStream } = Session.builder().master('local[2]').getOrCreate();

const read = (schema: string, maxRowsPerTrigger?: number): Promise<DataFrame> =>
  readStream.kafka({ brokers, topic, schema, maxRowsPerTrigger });
const writer = (rows: DataFrame): DataStreamWriter => rows.writeStream.option('checkpointLocation', checkpoint);

async function backlog(): Promise<void> {
  const hourly = (await read('lpep_pickup_datetime TIMESTAMP, PULocationID INT, total_amount DOUBLE'))
    .withWatermark('lpep_pickup_datetime', '1 hour')
    .filter(F.col('lpep_pickup_datetime').ge(SINCE))
    .groupBy(F.date_trunc('hour', 'lpep_pickup_datetime').alias('hour'), F.col('PULocationID').alias('zone'))
    .agg(F.sum('total_amount').alias('amount'), F.count('*').alias('number_records'));
  await (await writer(hourly).parquet(output)).drain();
}

async function latency(): Promise<void> {
  const totals = (await read(EVENT_SCHEMA))
    .withWatermark('time', '10 seconds')
    .groupBy(F.window('time', '10 seconds'), 'sent')
    .agg(F.sum('amount').alias('amount'), F.count('*').alias('events'))
    .select('sent', 'amount', 'events');
  await writer(totals).outputMode('update').kafka({ brokers, topic: output });
}

/** Prints the process's memory, workers included, with the rows read and written so far. */
async function watchMemory(started: DataStreamWriter): Promise<void> {
  let [rowsRead, rowsWritten] = [0, 0];
  const query = await started.start();
  query.onProgress((progress) => {
    rowsRead += progress.rowsRead;
    rowsWritten += progress.rowsWritten;
  });
  while (!(await query.awaitTermination(250)))
    console.log(JSON.stringify({ bytes: process.memoryUsage.rss(), rowsRead, rowsWritten }));
}

async function windows(): Promise<void> {
  const totals = (await read(EVENT_SCHEMA))
    .withWatermark('time', '1 minute')
    .groupBy(F.window('time', '1 minute'), 'zone')
    .agg(F.sum('amount').alias('amount'), F.count('*').alias('events'));
  await watchMemory(writer(totals).format('parquet').option('path', output));
}

async function slowSink(): Promise<void> {
  await watchMemory(writer(await read(EVENT_SCHEMA, 5000)).foreachBatch(() => sleep(250)));
}

await (job === 'backlog' ? backlog() : job === 'latency' ? latency() : job === 'windows' ? windows() : slowSink());
