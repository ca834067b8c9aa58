// The backlog: generated green trips as JSON, with all their columns, in the order in which they were recorded.
import { createReadStream, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Session } from 'sluice';
import { DAYS } from '../data.js';
import { createTopic, produce } from './kafka.js';
import { SCRATCH } from './launch.js';

async function* linesIn(folder: string): AsyncGenerator<string[]> {
  const names = readdirSync(folder).filter((name) => name.startsWith('part-'));
  for (const name of names.sort()) {
    let rest = '';
    for await (const text of createReadStream(join(folder, name), { encoding: 'utf8', highWaterMark: 2 ** 20 })) {
      const lines = (rest + String(text)).split('\n');
      rest = lines.pop() ?? '';
      yield lines;
    }
  }
}

export async function produceTrips(brokers: string, topic: string, rows: number): Promise<void> {
  console.error(`Producing ${rows} trips`);
  const folder = join(SCRATCH, 'trips');
  const { read } = Session.builder().master('local[2]').getOrCreate();
  const trips = await read.format('synthetic-taxi').options({ service: 'green', rows, days: DAYS }).load();
  await trips.write.json(folder);
  await createTopic(brokers, topic);
  await produce(brokers, topic, linesIn(folder));
  rmSync(folder, { recursive: true });
}
