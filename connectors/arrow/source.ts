// Reads Arrow IPC files and streams. They are split among tasks by record batch.
import { type Batch, nullVector, pieces, type Vector } from '../../src/compute/batch.js';
import { countBits } from '../../src/compute/bitmap.js';
import { concat } from '../../src/compute/concat.js';
import { errorAt } from '../../src/errors.js';
import { parseOptions } from '../../src/options.js';
import type { ReadContext, Source } from '../../src/plan/connector.js';
import { sessionZone } from '../../src/settings.js';
import { type Field, VOID } from '../../src/types/data-type.js';
import { checkReadable, findColumn, tableOf } from '../columnar/merge-schemas.js';
import { NANOSECONDS } from '../columnar/nanoseconds.js';
import { widening } from '../columnar/widening.js';
import { dealOut } from '../files/deal-out.js';
import { InputFile } from '../files/input-file.js';
import { describeFiles, listFiles, totalSize } from '../files/list-files.js';
import { type ArrowFile, asDamage, isBlank, readIndex, readMessage, type StoredBatch } from './file-index.js';
import { readColumn } from './read-column.js';
import { UnfitValue } from './read-numbers.js';
import { openRecordBatch } from './record-batch.js';
import type { ArrowColumn } from './schema.js';

/** Keeps the batches of a wide table to a few megabytes. */
const MAX_BATCH_VALUES = 1 << 19;

export const arrowSource: Source<readonly ArrowFile[], readonly ArrowFile[]> = {
  async open({ paths, options, fields: given }, context) {
    const { nanoseconds } = parseOptions('arrow', options, { nanoseconds: NANOSECONDS });
    const listed = await listFiles(paths);
    context.expect(totalSize(listed));
    const { fields, files } = tableOf(
      listed.map((file) => readIndex(file, nanoseconds)),
      given,
      isBlank,
    );
    const batches = files.flatMap((file) => file.batches);
    return {
      format: 'arrow',
      label: describeFiles(files),
      fields,
      bytes: batches.reduce((total, { bytes }) => total + bytes, 0),
      expansion: 1,
      maxParts: batches.length,
      handle: files,
    };
  },

  split(files, { fields }, count) {
    for (const file of files) {
      for (const { name } of fields) {
        const column = findColumn(file, name);
        if (column) checkReadable(file, column);
      }
    }
    const all = files.flatMap((file) => file.batches.map((batch) => ({ file, batch })));
    return dealOut(all, count, ({ batch }) => batch.bytes).map((run) => {
      const byFile = new Map<ArrowFile, StoredBatch[]>(run.map(({ file }) => [file, []]));
      for (const { file, batch } of run) byFile.get(file)?.push(batch);
      return Array.from(byFile, ([file, batches]) => ({ ...file, batches }));
    });
  },

  *read(files, { fields }, context) {
    for (const file of files) yield* readFile(file, fields, context);
  },
};

function* readFile(file: ArrowFile, fields: readonly Field[], context: ReadContext): Generator<Batch> {
  const sources = fields.map(({ name }) => findColumn(file, name));
  const positions = sources.map((source) => (source ? file.columns.indexOf(source) : -1));
  const zone = sessionZone(context.settings);
  const widenings = fields.map(({ type }, index) => widening(sources[index]?.type ?? VOID, type, zone));
  const encoded = new Map(file.columns.filter((_, at) => positions.includes(at)).flatMap(dictionariesIn));
  const dictionaries = new Map<number, Vector>();
  const rowsAtOnce = Math.min(context.settings.batchRows, Math.ceil(MAX_BATCH_VALUES / fields.length));
  const input = new InputFile(file);
  let [loaded, column]: [number, string?] = [0];
  try {
    for (const batch of file.batches) {
      column = undefined;
      while (loaded < batch.dictionaries) loadDictionary(input, file.dictionaries[loaded++], encoded, dictionaries);
      const message = readMessage(input, batch.position, 'rows');
      const stored = openRecordBatch(input, message, message.header, file.columns);
      for (const [start, count] of pieces(stored.length, rowsAtOnce)) {
        const columns = fields.map(({ name, nullable }, index) => {
          column = name;
          const values =
            positions[index] < 0
              ? nullVector(VOID, count)
              : readColumn(stored.columns[positions[index]], { start, count, validity: null }, dictionaries);
          if (nullable || !values.validity || countBits(values.validity, count) === count)
            return widenings[index](values);
          throw errorAt('SCHEMA_CONFLICT', { file: file.path, column }, 'it has a null, but the schema says NOT NULL.');
        });
        yield { length: count, columns };
      }
      context.advance(batch.bytes);
    }
  } catch (error) {
    const place = { file: file.path, column };
    throw error instanceof UnfitValue ? errorAt('CAST_OVERFLOW', place, error.message) : asDamage(error, place);
  } finally {
    input.close();
  }
}

function dictionariesIn({ storage, children }: ArrowColumn): [id: number, values: ArrowColumn][] {
  if (storage.kind !== 'dictionary') return children.flatMap(dictionariesIn);
  return [[storage.id, storage.values], ...dictionariesIn(storage.values)];
}

/** A dictionary message replaces the values of its id, or if it is a delta adds to them. */
function loadDictionary(
  input: InputFile,
  position: number,
  wanted: ReadonlyMap<number, ArrowColumn>,
  dictionaries: Map<number, Vector>,
): void {
  const message = readMessage(input, position, 'dictionary');
  const id = message.header.integer(0, 8);
  const column = wanted.get(id);
  if (!column) return;
  const { length, columns } = openRecordBatch(input, message, message.header.requiredTable(1), [column]);
  const values = readColumn(columns[0], { start: 0, count: length, validity: null }, dictionaries);
  const earlier = message.header.integer(2, 1) === 0 ? undefined : dictionaries.get(id);
  dictionaries.set(id, earlier ? concat(column.type, [earlier, values]) : values);
}
