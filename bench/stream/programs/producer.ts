// Produces events at a steady rate until it is ended.
import { setTimeout as sleep } from 'node:timers/promises';
import { events } from '../events.js';
import { produce } from '../kafka.js';
import { EVENTS_PER_SECOND, ownTask } from '../task.js';

const TICK_MILLIS = 10;
/** So that the events missed in a stall do not all come in one burst. */
const MOST_AT_ONCE = 4000;

async function* ticks(speed: number): AsyncGenerator<string[]> {
  const start = Date.now();
  for (let made = 0; ;) {
    await sleep(TICK_MILLIS);
    const elapsed = Date.now() - start;
    const count = Math.min(Math.floor((elapsed * EVENTS_PER_SECOND) / 1000) - made, MOST_AT_ONCE);
    yield events(made, count, start + elapsed * speed);
    made += count;
  }
}

const { brokers, topic, speed = 1 } = ownTask();
await produce(brokers, topic, ticks(speed));
