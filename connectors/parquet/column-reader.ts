// Decodes the pages of one column of plain values straight into vectors, a given number of rows at a time.
import type { Vector } from '../../src/compute/batch.js';
import { countBits, sliceBits } from '../../src/compute/bitmap.js';
import { concat } from '../../src/compute/concat.js';
import { slotsOf } from './assemble.js';
import { BitRuns } from './bit-runs.js';
import type { ChunkReader, DataPage } from './chunk-reader.js';
import type { ColumnChunk } from './footer.js';
import { decodeLevels, isOneRun, type Levels } from './levels.js';

abstract class PagedReader<Decoded> {
  private page: (DataPage & Decoded) | undefined;
  /** How many of the page's levels have been used. */
  protected used = 0;

  constructor(protected readonly chunk: ChunkReader) {}

  abstract read(rows: number): Vector;

  protected abstract decode(page: DataPage): Decoded;

  async start(chunk: ColumnChunk): Promise<void> {
    await this.chunk.start(chunk);
    this.page = undefined;
  }

  get hasMore(): boolean {
    return this.chunk.left > 0 || this.used < (this.page?.length ?? 0);
  }

  /** A page that is not used up. */
  protected currentPage(): DataPage & Decoded {
    if (this.page && this.used < this.page.length) return this.page;
    const page = this.chunk.next();
    this.used = 0;
    return (this.page = { ...page, ...this.decode(page) });
  }
}

export type ColumnReader = FlatColumnReader | NestedColumnReader;

/** For a column that is inside nothing. Its definition levels are its validity. */
export class FlatColumnReader extends PagedReader<{ validity: Uint8Array | null }> {
  read(rows: number): Vector {
    const parts: Vector[] = [];
    for (let left = rows; left > 0;) {
      const page = this.currentPage();
      const length = Math.min(left, page.length - this.used);
      parts.push(page.readValues(length, page.validity && sliceBits(page.validity, this.used, length)));
      this.used += length;
      left -= length;
    }
    return concat(this.chunk.type, parts);
  }

  protected decode({ definitions, length }: DataPage): { validity: Uint8Array | null } {
    if (this.chunk.nesting.level === 0 || isOneRun(definitions, length, 1)) return { validity: null };
    const present = new BitRuns(definitions).read(length);
    return { validity: countBits(present, length) < length ? present : null };
  }
}

/** For a column inside structs or lists. It gives the values of all the lists in the rows, end to end. */
export class NestedColumnReader extends PagedReader<Levels> {
  /** Those of the rows last read. */
  levels: Levels = { definitions: new Uint8Array(0), repetitions: new Uint8Array(0) };

  read(rows: number): Vector {
    const { nesting, type } = this.chunk;
    const parts: (Levels & { values: Vector })[] = [];
    let started = 0;
    // A row can go on in the next page, so it has ended only when another starts.
    while (this.hasMore) {
      const page = this.currentPage();
      const { length, repetitions } = page;
      const start = this.used;
      if (started === 0 && repetitions[start] > 0) throw new Error('a column starts in the middle of a row');
      let end = start;
      for (; end < length && (repetitions[end] > 0 || started < rows); end++) if (repetitions[end] === 0) started++;
      const levels = {
        definitions: page.definitions.subarray(start, end),
        repetitions: repetitions.subarray(start, end),
      };
      const slots = slotsOf(levels, nesting);
      parts.push({ ...levels, values: page.readValues(slots.length, slots.validity) });
      this.used = end;
      if (end < length) break;
    }
    if (started < rows) throw new Error('a column has too few rows');
    const joined = (kind: keyof Levels): Uint8Array =>
      parts.length === 1 ? parts[0][kind] : new Uint8Array(Buffer.concat(parts.map((part) => part[kind])));
    this.levels = { definitions: joined('definitions'), repetitions: joined('repetitions') };
    return concat(
      type,
      parts.map(({ values }) => values),
    );
  }

  protected decode({ definitions, repetitions, length }: DataPage): Levels {
    const { level, depth } = this.chunk.nesting;
    return {
      definitions: decodeLevels(definitions, length, level),
      repetitions: decodeLevels(repetitions, length, depth),
    };
  }
}
