// Cuts a physical plan at its exchanges. A stage runs as one task for each partition.
import { childrenOf, type ExchangeNode, needsDriver, type Node, type ScanNode } from './node.js';

export interface Stage {
  /** Stages are numbered from 0, each after those that feed it. */
  readonly id: number;
  readonly root: Node;
  /** Where its rows go. The last stage has none: it gives the result. */
  readonly target?: Target;
  /** The last stage runs on the calling thread, and so does one that calls a function of the user's. */
  readonly onDriver: boolean;
}

export interface Target {
  readonly exchange: ExchangeNode;
  readonly stage: number;
  /** The task of that stage which reads the exchange's partition 0. It is not 0 in the later inputs of a union. */
  readonly firstTask: number;
}

export function cutStages(root: Node): Stage[] {
  const stages: Stage[] = [];
  const addStage = (stageRoot: Node): number => {
    const feeders = leavesOf(stageRoot).flatMap(({ leaf, firstTask }) =>
      leaf.kind === 'exchange' ? [{ exchange: leaf, firstTask, from: addStage(leaf.input) }] : [],
    );
    const id =
      stages.push({ id: stages.length, root: stageRoot, onDriver: stageRoot === root || needsDriver(stageRoot) }) - 1;
    for (const { from, exchange, firstTask } of feeders)
      stages[from] = { ...stages[from], target: { exchange, stage: id, firstTask } };
    return id;
  };
  addStage(root);
  return stages;
}

/** The scans and exchanges that a stage reads, each with the task that reads its partition 0. */
function leavesOf(node: Node, firstTask: number = 0): { leaf: Node; firstTask: number }[] {
  if (node.kind === 'exchange' || node.kind === 'scan') return [{ leaf: node, firstTask }];
  let next = firstTask;
  return childrenOf(node).flatMap((child) => {
    const found = leavesOf(child, next);
    if (node.kind === 'union') next += child.partitions;
    return found;
  });
}

export function placeOf(scan: ScanNode, stages: readonly Stage[]): { stage: Stage; firstTask: number } {
  return stages.flatMap((stage) =>
    leavesOf(stage.root).flatMap(({ leaf, firstTask }) => (leaf === scan ? [{ stage, firstTask }] : [])),
  )[0];
}

export function stageFeeding(exchange: ExchangeNode, stages: readonly Stage[]): Stage {
  return stages.find(({ target }) => target?.exchange.id === exchange.id) as Stage;
}
