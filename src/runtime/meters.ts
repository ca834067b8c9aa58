// The meters of a watched query: one for each step in each task, all in one shared buffer, so that the driver reads
// them with no message.
import { defer, finalize, pipe, tap } from 'rxjs';
import { ENDED_AT, handOver, type Meter, READINGS, ROWS, STARTED_AT } from '../operators/meter.js';
import type { Operator } from '../operators/stream.js';
import type { Node } from '../plan/physical/node.js';
import type { Stage } from '../plan/physical/stages.js';
import { listSteps, type Step } from '../plan/physical/steps.js';

export function newReadings(stages: readonly Stage[]): Float64Array {
  const meters = listSteps(stages).reduce((total, { partitions }) => total + partitions, 0);
  return new Float64Array(new SharedArrayBuffer(8 * READINGS.length * meters));
}

const now = (): number => performance.timeOrigin + performance.now();

export class Meters {
  readonly steps: readonly Step[];
  /** A stage stands for the step that sends its rows on. */
  private readonly byOwner = new Map<Node | Stage, Step>();
  private readonly firstMeters: number[] = [];

  constructor(
    stages: readonly Stage[],
    private readonly readings: Float64Array,
  ) {
    this.steps = listSteps(stages);
    let meters = 0;
    for (const step of this.steps) {
      this.byOwner.set(step.node ?? step.stage, step);
      this.firstMeters.push(meters);
      meters += step.partitions;
    }
  }

  of(owner: Node | Stage, partition: number): Meter {
    const { id, firstTask } = this.byOwner.get(owner) as Step;
    return this.inTask(id, firstTask + partition);
  }

  inTask(step: number, task: number): Meter {
    const start = READINGS.length * (this.firstMeters[step] + task - this.steps[step].firstTask);
    return this.readings.subarray(start, start + READINGS.length);
  }

  /** Goes at the end of a step. It counts the rows, and switches the clock to the step that takes them. */
  measuring(owner: Node | Stage, partition: number): Operator {
    const { consumer, firstTask } = this.byOwner.get(owner) as Step;
    const meter = this.of(owner, partition);
    const measure: Operator = pipe(
      tap(({ element }) => element.kind === 'batch' && (meter[ROWS] += element.batch.length)),
      handOver(meter, consumer === undefined ? undefined : this.inTask(consumer, firstTask + partition)),
      finalize(() => (meter[ENDED_AT] = now())),
    );
    return (source) => defer(() => ((meter[STARTED_AT] = now()), source.pipe(measure)));
  }
}
