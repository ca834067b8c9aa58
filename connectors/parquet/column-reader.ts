// Decodes the pages of one column of plain values straight into vectors.
import { nullVector, type Vector, vector } from '../../src/compute/batch.js';
import { countBits, sliceBits, validityWhere } from '../../src/compute/bitmap.js';
import { viewOf } from '../../src/compute/bytes.js';
import { concat } from '../../src/compute/concat.js';
import { gather, identityRows } from '../../src/compute/take.js';
import { SluiceError } from '../../src/errors.js';
import { BOOLEAN, type DataType } from '../../src/types/data-type.js';
import { type Codec, loadCodec } from '../codecs.js';
import type { InputFile } from '../files/input-file.js';
import { BitRuns } from './bit-runs.js';
import type { Converter } from './convert.js';
import { DictionaryPage, spread } from './dictionary-page.js';
import type { ColumnChunk } from './footer.js';
import { decodeLevels, isOneRun } from './levels.js';
import { type Page, PageReader } from './pages.js';
import { PlainDecoder } from './plain.js';
import type { Leaf } from './schema.js';
import { CODECS, Encoding, ENCODING_NAMES, PageType } from './thrift.js';

/** Gives the next `count` values of a page, spread over the set bits of `validity` among `length` rows. */
type ValueReader = (count: number, length: number, validity: Uint8Array | null) => Vector;

interface DataPage {
  readonly length: number;
  /** `null` if the page has no nulls. */
  readonly validity: Uint8Array | null;
  /** Each row's definition level. It is kept only inside a struct, and only if the page has nulls. */
  readonly levels: Uint8Array | undefined;
  readonly readValues: ValueReader;
}

export class ColumnReader {
  /** Inside a struct: the definition levels of the rows last read, unless all had values. */
  levels: Uint8Array | undefined;
  private readonly pages: PageReader;
  private codec: Codec | undefined;
  private dictionary: Vector | undefined;
  private page: DataPage | undefined;
  private rowInPage = 0;

  constructor(
    file: InputFile,
    private readonly leaf: Leaf,
    private readonly type: DataType,
    private readonly convert: Converter,
    private readonly inStruct: boolean,
  ) {
    this.pages = new PageReader(file);
  }

  async start(chunk: ColumnChunk): Promise<void> {
    const name = CODECS[chunk.codec];
    if (name !== 'none' && name !== 'snappy' && name !== 'gzip' && name !== 'zstd') {
      throw new SluiceError(
        'UNSUPPORTED_FEATURE',
        `the codec ${name} is not supported. Write the file with Snappy, GZIP or ZSTD.`,
      );
    }
    this.codec = await loadCodec(name);
    this.pages.start(chunk);
    this.dictionary = this.page = undefined;
  }

  read(length: number): Vector {
    const parts: Vector[] = [];
    this.levels = undefined;
    for (let left = length; left > 0;) {
      while (!this.page || this.rowInPage >= this.page.length) {
        this.page = this.decodePage(this.pages.next());
        this.rowInPage = 0;
      }
      const rows = Math.min(left, this.page.length - this.rowInPage);
      const validity = this.page.validity && sliceBits(this.page.validity, this.rowInPage, rows);
      const count = validity ? countBits(validity, rows) : rows;
      if (this.page.levels) {
        this.levels ??= new Uint8Array(length).fill(this.leaf.level);
        this.levels.set(this.page.levels.subarray(this.rowInPage, this.rowInPage + rows), length - left);
      }
      parts.push(
        count === 0 ? nullVector(this.type, rows) : this.page.readValues(count, rows, count < rows ? validity : null),
      );
      this.rowInPage += rows;
      left -= rows;
    }
    return concat(this.type, parts);
  }

  /** `undefined` for a page that holds no rows. */
  private decodePage({ header, body }: Page): DataPage | undefined {
    const { type, uncompressed_page_size: size, data_page_header: v1, data_page_header_v2: v2 } = header;
    if (type === PageType.DICTIONARY) {
      const count = header.dictionary_page_header?.num_values ?? 0;
      this.dictionary = this.convert(new PlainDecoder(this.decompress(body, size), this.leaf).read(count));
    } else if (type === PageType.DATA && v1) {
      const bytes = this.decompress(body, size);
      if (this.leaf.level === 0) return this.dataPage(v1.num_values, v1.encoding, undefined, bytes);
      if (v1.definition_level_encoding !== Encoding.RLE) throw unsupportedEncoding(v1.definition_level_encoding);
      const levelsEnd = 4 + viewOf(bytes).getUint32(0, true);
      return this.dataPage(v1.num_values, v1.encoding, bytes.subarray(4, levelsEnd), bytes.subarray(levelsEnd));
    } else if (type === PageType.DATA_V2 && v2) {
      const levelsEnd = v2.repetition_levels_byte_length + v2.definition_levels_byte_length;
      const levels = this.leaf.level > 0 ? body.subarray(v2.repetition_levels_byte_length, levelsEnd) : undefined;
      const values = v2.is_compressed
        ? this.decompress(body.subarray(levelsEnd), size - levelsEnd)
        : body.subarray(levelsEnd);
      return this.dataPage(v2.num_values, v2.encoding, levels, values);
    }
    return undefined;
  }

  private decompress(stored: Uint8Array, size: number): Uint8Array {
    const bytes = size === 0 ? stored.subarray(0, 0) : this.codec?.decompress(stored, size);
    if (bytes?.length !== size) throw new Error('a page is not the size that its header says');
    // A plain view, since loops that see Buffers too are slower.
    return new Uint8Array(bytes.buffer, bytes.byteOffset, size);
  }

  private dataPage(length: number, encoding: number, stored: Uint8Array | undefined, values: Uint8Array): DataPage {
    const { level } = this.leaf;
    const readValues = this.valueReader(encoding, values);
    if (!stored || isOneRun(stored, length, level)) return { length, validity: null, levels: undefined, readValues };
    const levels = this.inStruct ? decodeLevels(stored, length, level) : undefined;
    const present = levels ? validityWhere(length, (row) => levels[row] === level) : new BitRuns(stored).read(length);
    const validity = present && countBits(present, length) < length ? present : null;
    return { length, validity, levels, readValues };
  }

  private valueReader(encoding: number, bytes: Uint8Array): ValueReader {
    if (encoding === Encoding.PLAIN_DICTIONARY || encoding === Encoding.RLE_DICTIONARY) {
      if (!this.dictionary) throw new Error('a dictionary is missing');
      const page = new DictionaryPage(bytes, this.dictionary);
      return (count, length, validity) => page.read(count, length, validity);
    }
    let readDense: (count: number) => Vector;
    if (encoding === Encoding.PLAIN) {
      const decoder = new PlainDecoder(bytes, this.leaf);
      readDense = (count) => decoder.read(count);
    } else if (encoding === Encoding.RLE && this.leaf.type.kind === 'boolean') {
      const decoder = new BitRuns(bytes.subarray(4));
      readDense = (count) => vector(BOOLEAN, count, decoder.read(count));
    } else {
      throw unsupportedEncoding(encoding);
    }
    return (count, length, validity) => {
      const dense = this.convert(readDense(count));
      return validity ? gather(dense, spread(identityRows(length), count, validity), validity) : dense;
    };
  }
}

function unsupportedEncoding(encoding: number): SluiceError {
  const problem = `the encoding ${ENCODING_NAMES[encoding] ?? encoding} is not supported.`;
  return new SluiceError('UNSUPPORTED_FEATURE', `${problem} Write the file with plain or dictionary encoding.`);
}
