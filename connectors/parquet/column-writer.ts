// Encodes one column's pages, in forms that every reader understands: version 1, and as codes into a dictionary for as
// long as values repeat enough, and from then on PLAIN.
import { viewOf } from '../../src/compute/bytes.js';
import type { Codec } from '../codecs.js';
import { checkLimit } from './limits.js';
import type { PageStore } from './page-store.js';
import { boundsOf, Dictionary, PageValues } from './page-values.js';
import { checksumOf } from './pages.js';
import type { Shred } from './shred.js';
import { type ColumnMetaData, encode, Encoding, type PageHeader, PageType, Physical } from './thrift.js';
import type { WrittenLeaf } from './written-schema.js';

/** Longer bounds would only bloat the footer. */
const MAX_BOUND_BYTES = 256;
/** A dictionary pays if it serves some dozens of values, and each entry several. A code must fit two bytes. */
const [MIN_VALUES, VALUES_PER_ENTRY, MAX_ENTRIES] = [64, 4, 65_535];

class OpenChunk {
  readonly dictionary = new Dictionary();
  readonly pieces: Uint8Array[] = [];
  /** The least and the greatest value of each PLAIN page. */
  readonly bounds: Uint8Array[] = [];
  isPlain = false;
  rows = 0;
  values = 0;
  uncompressed = 0;
}

/** A column's part of a row group. */
export interface Chunk {
  readonly pieces: readonly Uint8Array[];
  readonly metadata: ColumnMetaData;
}

export interface PageFormat {
  readonly codec: Codec;
  readonly codecNumber: number;
  /** Whether dictionaries may be used. */
  readonly dictionary: boolean;
}

export class ColumnWriter {
  private chunk = new OpenChunk();

  constructor(
    private readonly leaf: WrittenLeaf,
    private readonly store: PageStore,
    private readonly format: PageFormat,
  ) {}

  get dictionaryBytes(): number {
    return this.chunk.dictionary.plain.end;
  }

  addPage(shred: Shred): void {
    const { chunk } = this;
    checkLimit('values in a page', shred.length);
    const page = new PageValues(this.leaf, shred);
    chunk.rows += shred.length;
    chunk.values += page.count;
    chunk.isPlain ||= !(this.format.dictionary && this.tryDictionary(page));
    if (chunk.isPlain && page.count > 0) chunk.bounds.push(...page.bounds());
    const data_page_header = {
      num_values: shred.length,
      encoding: chunk.isPlain ? Encoding.PLAIN : Encoding.RLE_DICTIONARY,
      definition_level_encoding: Encoding.RLE,
      repetition_level_encoding: Encoding.RLE,
    };
    this.storePage({ type: PageType.DATA, data_page_header }, page.body, chunk.pieces);
  }

  /** Ends the chunk, which will lie at `start` in the file. */
  flush(start: number): Chunk {
    const { chunk, leaf } = this;
    const { count, plain } = chunk.dictionary;
    const first: Uint8Array[] = [];
    if (count > 0) {
      const dictionary_page_header = { num_values: count, encoding: Encoding.PLAIN };
      this.storePage({ type: PageType.DICTIONARY, dictionary_page_header }, plain.view(), first);
    }
    this.chunk = new OpenChunk();
    const pieces = first.concat(chunk.pieces);
    const bounds = chunk.values > 0 ? boundsOf(leaf.physical, [plain.view(), ...chunk.bounds]) : [];
    const [min, max] = [0, 1].map((side) => bounds[side] && statedBound(bounds[side], leaf.physical, side === 0));
    const metadata = {
      type: leaf.physical,
      encodings: [Encoding.PLAIN, Encoding.RLE, ...(count > 0 ? [Encoding.RLE_DICTIONARY] : [])],
      path_in_schema: [...leaf.path],
      codec: this.format.codecNumber,
      num_values: chunk.rows,
      total_uncompressed_size: chunk.uncompressed,
      total_compressed_size: lengthOf(pieces),
      data_page_offset: start + lengthOf(first),
      dictionary_page_offset: count > 0 ? start : undefined,
      statistics: { null_count: chunk.rows - chunk.values, ...(min && max && { min_value: min, max_value: max }) },
    };
    return { pieces, metadata };
  }

  private tryDictionary(page: PageValues): boolean {
    const [{ dictionary, values }, { physical }] = [this.chunk, this.leaf];
    if (physical === Physical.BOOLEAN || physical === Physical.FIXED || values < MIN_VALUES) return false;
    return page.useDictionary(dictionary, Math.min(Math.floor(values / VALUES_PER_ENTRY), MAX_ENTRIES));
  }

  private storePage(kind: Omit<PageHeader, `${string}_size`>, body: Uint8Array, pieces: Uint8Array[]): void {
    const stored = this.format.codec.compress(body);
    const sizes = { uncompressed_page_size: body.length, compressed_page_size: stored.length };
    const header = encode('PageHeader', { ...kind, ...sizes, crc: checksumOf(stored) });
    this.store.keep(header, pieces);
    this.store.keep(stored, pieces);
    this.chunk.uncompressed += header.length + body.length;
  }
}

const lengthOf = (pieces: readonly Uint8Array[]): number => pieces.reduce((total, { length }) => total + length, 0);

/** The format wants strings without their lengths, no NaN, and zeros widened to both signs. */
function statedBound(plain: Uint8Array, physical: number, isMin: boolean): Uint8Array | undefined {
  if (physical === Physical.BYTE_ARRAY) return plain.length - 4 <= MAX_BOUND_BYTES ? plain.subarray(4) : undefined;
  if (physical !== Physical.FLOAT && physical !== Physical.DOUBLE) return plain;
  const value = physical === Physical.FLOAT ? viewOf(plain).getFloat32(0, true) : viewOf(plain).getFloat64(0, true);
  if (value === 0) plain[plain.length - 1] = isMin ? 0x80 : 0;
  return Number.isNaN(value) ? undefined : plain;
}
