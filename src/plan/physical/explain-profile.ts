// Prints a plan with what was measured of each step, in columns to the left, since labels can be long.
import { formatBytes, formatCount, formatMillis } from '../../figures.js';
import { isSkewed, type OperatorProfile, type StageProfile } from '../profile.js';
import { stageHeading } from './explain.js';

const sizeIf = (applies: boolean, bytes: number): string => (applies && bytes > 0 ? formatBytes(bytes) : '');

const COLUMNS: Readonly<Record<string, (operator: OperatorProfile) => string>> = {
  rows: ({ rows }) => formatCount(rows),
  time: ({ millis }) => formatMillis(millis),
  read: ({ role, bytes }) => sizeIf(role === 'scan', bytes),
  shuffled: ({ role, bytes }) => sizeIf(role === 'send', bytes),
  memory: ({ peakBytes }) => sizeIf(true, peakBytes),
  spilled: ({ spilledBytes }) => sizeIf(true, spilledBytes),
  skew: (operator) => (isSkewed(operator) ? `${operator.skew.toFixed(1)}x` : ''),
};

export function explainProfile(stages: readonly StageProfile[]): string {
  const all = stages.flatMap(({ operators }) => operators);
  const columns = Object.entries(COLUMNS)
    .filter(([, text]) => all.some((operator) => text(operator) !== ''))
    .map(([name, text]) => ({ name, text, width: Math.max(name.length, ...all.map((one) => text(one).length)) }));
  const line = (cell: (column: (typeof columns)[number]) => string, rest: string): string =>
    [...columns.map((column) => cell(column).padStart(column.width)), rest].join('  ').trimEnd();
  const lines = stages.flatMap(({ id, partitions, place, operators }) => {
    const depths = new Map<number, number>();
    const steps = operators.map((operator) => {
      const depth = depths.get(operator.id) ?? 1;
      for (const input of operator.inputs) depths.set(input, depth + 1);
      return line(({ text }) => text(operator), '  '.repeat(depth) + operator.label);
    });
    return [line(() => '', stageHeading(id, partitions, place)), ...steps];
  });
  return [line(({ name }) => name, ''), ...lines].join('\n');
}
