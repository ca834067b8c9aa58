// Cuts a physical plan at its exchanges. A stage runs as one task for each partition.
import { childrenOf, type ExchangeNode, type Node } from './node.js';

export interface Stage {
  /** Stages are numbered from 0, each after those that feed it. */
  readonly id: number;
  readonly root: Node;
  /** Where its rows go. The last stage has none: it gives the result. */
  readonly target?: Target;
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
    const feeders = exchangesIn(stageRoot, 0).map((read) => ({ ...read, from: addStage(read.exchange.input) }));
    const id = stages.push({ id: stages.length, root: stageRoot }) - 1;
    for (const { from, exchange, firstTask } of feeders)
      stages[from] = { ...stages[from], target: { exchange, stage: id, firstTask } };
    return id;
  };
  addStage(root);
  return stages;
}

function exchangesIn(node: Node, firstTask: number): Omit<Target, 'stage'>[] {
  if (node.kind === 'exchange') return [{ exchange: node, firstTask }];
  let next = firstTask;
  return childrenOf(node).flatMap((child) => {
    const found = exchangesIn(child, next);
    if (node.kind === 'union') next += child.partitions;
    return found;
  });
}

export function stageFeeding(exchange: ExchangeNode, stages: readonly Stage[]): Stage {
  return stages.find(({ target }) => target?.exchange.id === exchange.id) as Stage;
}
