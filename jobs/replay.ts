import { defineJob, SluiceError } from 'sluice';
import { kafkaLogin, parseSpeed } from './stream-flags.js';

export default defineJob({
  description: 'Play CSV or Parquet files in order of event time, as JSON, into a Kafka topic or to stdout.',
  params: {
    files: { type: 'list', required: true, description: 'files, folders or globs' },
    timeColumn: { type: 'string', required: true, description: 'the column of event times' },
    speed: { type: 'string', default: 'max', description: 'seconds of event time to play in a second, or max' },
    disorder: { type: 'string', description: "delay each row by a random time up to this, such as '5 minutes'" },
    seed: { type: 'number', description: 'for the disorder' },
    maxPause: { type: 'string', description: "the longest pause between two rows; the default is '1 second'" },
    brokers: { type: 'string', description: 'Kafka brokers, such as 127.0.0.1:9092' },
    topic: { type: 'string', description: 'the topic, which is created if it is missing' },
    key: { type: 'string', description: "the column that gives each record's key" },
    partitions: { type: 'number', description: 'for a topic that has to be created' },
    compression: { type: 'string', description: 'none, gzip, snappy, lz4 or zstd' },
  },

  async run({ session, params: { files, timeColumn, speed, disorder, seed, maxPause, ...kafka } }) {
    const toKafka = Object.values(kafka).some((value) => value !== undefined);
    if (toKafka && !(kafka.brokers && kafka.topic))
      throw new SluiceError('INVALID_PARAMETER', 'Kafka needs both --brokers and --topic.');
    const { writeStream } = await session.readStream.replay(files, {
      timeColumn,
      speed: parseSpeed(speed),
      disorder,
      seed,
      maxPause,
      maxRowsPerTrigger: 50_000,
    });
    const query = await (
      toKafka
        ? writeStream.format('kafka').options({ ...kafka, format: 'json', ...kafkaLogin() })
        : writeStream.format('stdout')
    ).start();
    let played = 0;
    query.onProgress(({ rowsWritten }) => (played += rowsWritten));
    await query.awaitTermination();
    console.error(`Played ${played.toLocaleString('en-US')} rows.`);
  },
});
