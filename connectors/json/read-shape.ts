// The pass over the data that finds a schema.
import type { Batch } from '../../src/compute/batch.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { STRING } from '../../src/types/data-type.js';
import { BadText, type ParseMode } from '../files/bad-rows.js';
import { type TextRange, textSize } from '../files/text-file.js';
import type { Sighting } from './infer.js';
import type { JsonFile } from './layout.js';
import { Locator } from './locate.js';
import { type Chunk, malformed, readChunks } from './read-chunks.js';
import { ShapeFinder, TooComplex } from './shape.js';

export interface Survey {
  readonly mode: ParseMode;
  readonly samplingRatio: number;
}

/** However small the ratio, a sample has the rows that start this early. */
const LEAST_SAMPLE_BYTES = 64 << 10;

/** Its last batch has one row, which is the range's `Sighting` as JSON. Bad rows are counted only when they are read. */
export async function* readShape(
  range: TextRange<JsonFile>,
  { mode, samplingRatio }: Survey,
  advance: (bytes: number) => void,
): AsyncGenerator<Batch> {
  const { file } = range;
  const sampleEnd = samplingRatio < 1 ? Math.max(samplingRatio * textSize(file), LEAST_SAMPLE_BYTES) : Infinity;
  const [checker, finder] = [new Locator([], [], true), new ShapeFinder()];
  try {
    for await (const chunk of readChunks(range, advance)) {
      const beyond = chunk.starts.findIndex((start) => chunk.position + start >= sampleEnd);
      const bad = new Set<number>();
      checker.locate(beyond < 0 ? chunk : { ...chunk, count: beyond }, (row, reason, _, at = 0) => {
        if (mode === 'FAILFAST') throw chunk.cutOff ?? malformed(file, chunk, at, reason);
        bad.add(row);
      });
      addRows(chunk, beyond < 0 ? chunk.count : beyond, bad, finder);
      if (beyond >= 0) break;
      // An empty batch lets the task be paused or cancelled here.
      yield { length: 0, columns: [] };
    }
  } catch (error) {
    throw error instanceof BadText ? await error.placedIn(file) : error;
  }
  const sighting: Sighting = { file: file.path, shape: finder.shape };
  yield { length: 1, columns: [vectorOf(STRING, [JSON.stringify(sighting)])] };
}

function addRows(
  { bytes, starts, position }: Chunk,
  count: number,
  bad: ReadonlySet<number>,
  finder: ShapeFinder,
): void {
  let row = 0;
  try {
    for (; row < count; row++) if (bad.size === 0 || !bad.has(row)) finder.add(bytes, starts[row]);
  } catch (error) {
    throw error instanceof TooComplex ? new BadText('LIMIT_EXCEEDED', position + starts[row], error.message) : error;
  }
}

export function sightingsIn({ length, columns }: Batch): Sighting[] {
  return Array.from({ length }, (_, row) => JSON.parse(datumAt(columns[0], row) as string) as Sighting);
}
