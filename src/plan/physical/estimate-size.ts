import { inputsOf, onlyTests, outputOf, type Plan } from '../logical.js';

const BYTES_PER_VALUE = 16;

/** About how many bytes a plan gives at the most. It errs high, so that nothing large is ever broadcast. */
export function estimateSize(plan: Plan): number {
  const rowBytes = BYTES_PER_VALUE * outputOf(plan).length;
  switch (plan.kind) {
    case 'scan':
      return plan.table.bytes * plan.table.expansion;
    case 'limit':
      return Math.min(plan.count * Math.max(rowBytes, 1), estimateSize(plan.input));
    case 'aggregate':
      return plan.keys.length === 0 ? rowBytes : estimateSize(plan.input);
    case 'join':
      return onlyTests(plan.how) ? estimateSize(plan.left) : Infinity;
    case 'expand':
      return plan.projections.length * estimateSize(plan.input);
    case 'generate':
    case 'transform':
      return Infinity;
    case 'broadcast':
      return -Infinity;
    default:
      return inputsOf(plan).reduce((total, input) => total + estimateSize(input), 0);
  }
}

/** The bytes of all that a plan scans, once decompressed. */
export function inputSize(plan: Plan): number {
  return plan.kind === 'scan'
    ? estimateSize(plan)
    : inputsOf(plan).reduce((total, input) => total + inputSize(input), 0);
}
