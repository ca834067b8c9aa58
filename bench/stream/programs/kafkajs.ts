// Hourly revenue as one would write it without an engine. It keeps no checkpoint.
import { writeFileSync } from 'node:fs';
import { SINCE } from '../../engines/trial.js';
import { client } from '../kafka.js';
import { ownTask } from '../task.js';

interface Trip {
  lpep_pickup_datetime: string;
  PULocationID: number;
  total_amount: number;
}

const { brokers, topic, output } = ownTask();
const kafka = client(brokers);
const admin = kafka.admin();
await admin.connect();
let unread = (await admin.fetchTopicOffsets(topic)).reduce((sum, { high }) => sum + Number(high), 0);

const groups = new Map<string, { hour: string; zone: number; amount: number; number_records: number }>();

function add({ lpep_pickup_datetime: pickup, PULocationID: zone, total_amount: amount }: Trip): void {
  if (pickup < SINCE) return;
  // Cutting the text is quicker than parsing a date.
  const hour = pickup.slice(0, 13);
  const key = `${hour} ${zone}`;
  const group = groups.get(key);
  if (group) {
    group.amount += amount;
    group.number_records++;
  } else groups.set(key, { hour: `${hour}:00:00`, zone, amount, number_records: 1 });
}

const consumer = kafka.consumer({ groupId: `loop-${process.pid}`, maxBytesPerPartition: 2 ** 22, maxBytes: 2 ** 25 });
await consumer.connect();
await consumer.subscribe({ topic, fromBeginning: true });
await consumer.run({
  autoCommit: false,
  eachBatch: ({ batch }) => {
    for (const { value } of batch.messages) add(JSON.parse(String(value)) as Trip);
    unread -= batch.messages.length;
    if (unread > 0) return Promise.resolve();
    writeFileSync(`${output}.json`, JSON.stringify([...groups.values()]));
    // Disconnecting would wait for a fetch that has nothing to return.
    process.exit();
  },
});
