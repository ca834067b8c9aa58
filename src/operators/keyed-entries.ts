// The values and timers of a user's keyed state. As stored, a row is the key, the value as V8 serialises it, and the timers.

import { deserialize, serialize } from 'node:v8';
import { type Batch, pieces } from '../compute/batch.js';
import { type Datum, datumAt, vectorOf } from '../compute/datum.js';
import type { KeyedEntry } from '../compute/keyed-function.js';
import { messageOf, SluiceError } from '../errors.js';
import type { DataType, Field } from '../types/data-type.js';
import { parseFields } from '../types/ddl.js';
import type { Holding, StateLog } from './state.js';

export const ENTRY_FIELDS: readonly Field[] = parseFields('value BINARY, timers ARRAY<TIMESTAMP>');

/** Rows reach the user as objects anyway, so a string for a key costs little more. */
function nameOf(key: readonly Datum[]): string {
  return JSON.stringify(key, (_, part: unknown) =>
    typeof part === 'number' || typeof part === 'bigint' ? String(part) : part,
  );
}

/** What an entry takes beside its value, and how much larger a value is on the heap than serialised. */
const [ENTRY_BYTES, HEAP_FACTOR] = [400, 4];
/** How many values are weighed for each batch, and about how many of the last ones make the mean. */
const [SAMPLES, SAMPLE_SPAN] = [8, 256];
const PIECE_ROWS = 4096;

export class KeyedEntries implements Holding {
  private readonly entries = new Map<string, KeyedEntry>();
  private readonly touched = new Map<string, KeyedEntry>();
  /** The mean size of some values, as serialised. The sample goes round all entries in turn. */
  private valueBytes = 0;
  private sampled = 0;
  private toSample = this.entries.values();
  /** No timer is before this. */
  private soonest = Infinity;

  constructor(
    private readonly keyTypes: readonly DataType[],
    private readonly onClock: boolean,
    private readonly log: StateLog | undefined,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  get bytes(): number {
    return this.size * (ENTRY_BYTES + HEAP_FACTOR * this.valueBytes);
  }

  get wakeAt(): number {
    return this.onClock ? this.soonest : Infinity;
  }

  restore({ length, columns }: Batch): void {
    for (let row = 0; row < length; row++) {
      const key = columns.map((column) => datumAt(column, row));
      const [value, timers] = key.splice(this.keyTypes.length) as [Uint8Array, number[]];
      this.entries.set(nameOf(key), { key, value: deserialize(value) as unknown, timers });
      this.soonest = Math.min(this.soonest, timers.at(0) ?? Infinity);
      this.weigh(value.length);
    }
  }

  *all(): Generator<Batch> {
    const entries = [...this.entries.values()];
    for (const [start, count] of pieces(entries.length, PIECE_ROWS))
      yield this.stored(entries.slice(start, start + count));
  }

  /** Looks at a few more values, to keep `bytes` near the truth. */
  sample(): void {
    for (let count = 0; count < Math.min(SAMPLES, this.size); count++) {
      const next = this.toSample.next();
      if (next.done) this.toSample = this.entries.values();
      else this.weigh(sizeOf(next.value.value));
    }
  }

  /** The entry of a key, which the caller may change until `settle`. */
  touch(key: readonly Datum[]): KeyedEntry {
    const name = nameOf(key);
    const entry = this.entries.get(name) ?? { key, value: undefined, timers: [] };
    this.entries.set(name, entry);
    this.touched.set(name, entry);
    return entry;
  }

  /** Touches the entries that have a timer at or before `time`. */
  due(time: number): KeyedEntry[] {
    const isDue = ({ timers }: KeyedEntry): boolean => timers.length > 0 && timers[0] <= time;
    if (this.soonest > time) return [...this.touched.values()].filter(isDue);
    const all = [...this.entries.values()];
    this.soonest = all.reduce(
      (least, entry) => (isDue(entry) ? least : Math.min(least, entry.timers.at(0) ?? least)),
      Infinity,
    );
    return all.filter(isDue).map(({ key }) => this.touch(key));
  }

  settle(): void {
    const [kept, dropped]: KeyedEntry[][] = [[], []];
    for (const [name, entry] of this.touched) {
      const isEmpty = entry.value === undefined && entry.timers.length === 0;
      (isEmpty ? dropped : kept).push(entry);
      if (isEmpty) this.entries.delete(name);
      this.soonest = Math.min(this.soonest, entry.timers.at(0) ?? Infinity);
    }
    this.touched.clear();
    this.log?.put(this.stored(kept));
    this.log?.remove(this.stored(dropped));
  }

  private weigh(bytes: number): void {
    this.valueBytes += (bytes - this.valueBytes) / Math.min(++this.sampled, SAMPLE_SPAN);
  }

  private stored(entries: readonly KeyedEntry[]): Batch {
    const rows = entries.map(({ key, value, timers }) => [...key, serialized(value), timers]);
    const types = [...this.keyTypes, ...ENTRY_FIELDS.map(({ type }) => type)];
    return {
      length: rows.length,
      columns: types.map((type, index) =>
        vectorOf(
          type,
          rows.map((row) => row[index]),
        ),
      ),
    };
  }
}

function serialized(value: unknown): Uint8Array {
  try {
    return serialize(value);
  } catch (cause) {
    const problem = `A key's state cannot be stored: ${messageOf(cause)}`;
    throw new SluiceError('CALLBACK_FAILED', `${problem} Keep only what structuredClone can copy.`, { cause });
  }
}

/** A value that cannot be serialised is an error only if it has to be stored. */
function sizeOf(value: unknown): number {
  try {
    return serialize(value).length;
  } catch {
    return 0;
  }
}
