// Decides how a query goes on from a checkpoint. Nothing here writes.

import { errorAt, SluiceError } from '../../errors.js';
import {
  Checkpoint,
  type EpochPlan,
  type EpochResult,
  type QueryRecord,
  type Signature,
} from '../../storage/checkpoint.js';
import type { StateTable } from '../../storage/state-log.js';
import { sqlName } from '../../types/data-type.js';

export type Records = Pick<Checkpoint, 'folder' | 'epochs' | 'plan' | 'commit' | 'chain'>;

export interface Recovery {
  /** The stored epochs that make up the state to start from; none to start from nothing. */
  readonly chain: readonly EpochResult[];
  /** The epochs after those that must be run again as they were planned. The output of a committed one is dropped. */
  readonly redo: readonly { readonly plan: EpochPlan; readonly committed: boolean }[];
}

/** `lastEpochs` has the last epoch that each sink, by role, says it has. */
export function recover(records: Records, lastEpochs: ReadonlyMap<string, number | undefined>): Recovery {
  const corrupt = (problem: string): SluiceError =>
    errorAt(
      'CORRUPT_CHECKPOINT',
      { file: records.folder },
      `${problem} Restore the folder, or start afresh with a new checkpoint and output.`,
    );
  const newest = records.epochs().find((epoch) => records.plan(epoch)) ?? -1;
  const delivered = Math.max(-1, ...Array.from(lastEpochs.values(), (epoch) => epoch ?? -1));
  if (delivered > newest)
    throw corrupt(`the output has epoch ${delivered}, which this checkpoint has lost, so rows would be repeated.`);

  const redo: Recovery['redo'][number][] = [];
  for (let epoch = newest; epoch >= 0; epoch--) {
    // An epoch is planned only once the one before is committed.
    const committed = epoch < newest || records.commit(epoch) !== undefined;
    const chain = records.chain(epoch);
    const reachedSinks = chain?.at(-1)?.sinks.every((role) => (lastEpochs.get(role) ?? -1) >= epoch);
    if (chain && (committed || reachedSinks)) return { chain, redo };
    const plan = records.plan(epoch);
    if (!plan)
      throw corrupt(`the state of epoch ${epoch + 1} is damaged, and what it was made from is no longer kept.`);
    redo.unshift({ plan, committed });
  }
  return { chain: [], redo };
}

/** What differs between the query that made a checkpoint and the one that wants to go on from it. */
export function incompatibilities(stored: QueryRecord, wanted: Signature, sources: readonly string[]): string[] {
  const found: string[] = [];
  const compare = (what: string, before: string, now: string): void => {
    if (before !== now) found.push(`${what} was ${before}, and is now ${now}`);
  };
  const listed = (names: readonly string[]): string => `[${names.join('; ')}]`;
  const typesOf = ({ fields }: StateTable): string => listed(fields.map(({ type }) => sqlName(type)));
  compare('the input', listed(Object.keys(stored.start).sort()), listed(sources.toSorted()));
  compare('the output', stored.sink, wanted.sink);
  compare('the output mode', stored.mode, wanted.mode);
  const [before, now] = [stored, wanted].map(({ tables }) => listed(tables.map(({ name }) => name)));
  compare('the list of stateful steps', before, now);
  if (before !== now || wanted.tables.length === 0) return found;
  compare('the time zone', stored.timeZone, wanted.timeZone);
  wanted.tables.forEach((table, index) => {
    const old = stored.tables[index];
    compare(`the state ${table.name}`, listed([old.meaning]), listed([table.meaning]));
    if (old.meaning === table.meaning) compare(`the row type of the state ${table.name}`, typesOf(old), typesOf(table));
  });
  return found;
}
