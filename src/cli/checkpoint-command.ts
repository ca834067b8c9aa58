// `sluice checkpoint`: shows where a stream has come to, and what it holds.

import type { Command } from 'commander';
import { resolve } from 'node:path';
import { Session } from '../api/session.js';
import { exact } from '../compute/exact.js';
import { formatDatum } from '../compute/text/format.js';
import { UTC } from '../compute/time/zone.js';
import { inspectCheckpoint } from '../storage/checkpoint.js';
import { TIMESTAMP } from '../types/data-type.js';

const MAX_POSITION_LENGTH = 2000;

function describeTime(micros: number | null | 'end'): string {
  if (typeof micros === 'number') return `${formatDatum(exact(BigInt(micros)), TIMESTAMP, UTC)} UTC`;
  return micros === 'end' ? 'the end of time, since the query was drained' : 'none yet';
}

async function summary(folder: string, session: Session): Promise<string[]> {
  const { query, chain } = inspectCheckpoint(folder);
  const [last, state] = [chain.at(-1), new Array<string>()];
  for (const { name: table, meaning } of query.tables)
    state.push(`${table}: ${await (await session.read.state(folder, { table })).count()} rows of ${meaning}`);
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', title, ...lines.map((line) => `  ${line}`)] : [];
  const offsets = Object.entries(last?.plan.positions ?? query.start).map(([source, position]) => {
    const text = JSON.stringify(position);
    return `${source}: ${text.length > MAX_POSITION_LENGTH ? `${text.slice(0, MAX_POSITION_LENGTH)}…` : text}`;
  });
  return [
    `Query      ${query.id}`,
    `Output     ${query.sink}, in ${query.mode} mode`,
    `Committed  ${last ? `epoch ${last.plan.epoch}, at ${describeTime(last.plan.clock)}` : 'nothing yet'}`,
    `Watermark  ${describeTime(last?.plan.watermark ?? null)}`,
    ...section('Offsets', offsets),
    ...section(
      'Event time',
      Object.entries(last?.clocks ?? {}).map(([name, { time }]) => `${name}: ${describeTime(time)}`),
    ),
    ...section('State', state),
  ];
}

export function withCheckpoint(command: Command): Command {
  return command
    .description(
      "Show a stream's offsets, watermark and state, as of its last committed epoch. The stream may be running.",
    )
    .argument('<folder>', 'the checkpoint')
    .option('--table <name>', 'show the first rows of this state table')
    .option('--verbose', 'show a stack trace with an error')
    .action(async (folder: string, { table }: { table?: string }) => {
      const session = Session.builder().master('local').create();
      if (table === undefined) console.log((await summary(resolve(folder), session)).join('\n'));
      else await (await session.read.state(folder, { table })).show(50, false);
    });
}
