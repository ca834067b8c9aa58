// The lines of a printed plan, as a list. A step is a node, or the sending half of an exchange.
import { childrenOf, type Node } from './node.js';
import { type Stage, stageFeeding } from './stages.js';

export interface Step {
  /** Its place in the list. */
  readonly id: number;
  readonly stage: Stage;
  /** Absent for the step that sends the stage's rows on. */
  readonly node?: Node;
  readonly partitions: number;
  /** The task that runs its partition 0, which is not 0 in the later inputs of a union. */
  readonly firstTask: number;
  readonly depth: number;
  /** The step of its own stage that takes its rows. */
  readonly consumer?: number;
  readonly inputs: readonly number[];
}

/** Stage by stage, each step before its inputs. */
export function listSteps(stages: readonly Stage[]): Step[] {
  const steps: Step[] = [];
  const tops: number[] = [];
  const add = (stage: Stage, node: Node | undefined, firstTask: number, depth: number, consumer?: number): number => {
    const [id, inputs] = [steps.length, new Array<number>()];
    steps.push({ id, stage, node, partitions: (node ?? stage.root).partitions, firstTask, depth, consumer, inputs });
    if (node?.kind === 'exchange') {
      inputs.push(tops[stageFeeding(node, stages).id]);
      return id;
    }
    let task = firstTask;
    for (const child of node ? childrenOf(node) : [stage.root]) {
      inputs.push(add(stage, child, task, depth + 1, id));
      if (node?.kind === 'union') task += child.partitions;
    }
    return id;
  };
  for (const stage of stages) tops.push(add(stage, stage.target ? undefined : stage.root, 0, 0));
  return steps;
}
