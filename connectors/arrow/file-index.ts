// Finds the schema and the messages of an Arrow IPC file, by its footer, or of a stream, by stepping through it.
import { errorAt, messageOf, SluiceError } from '../../src/errors.js';
import type { Nanoseconds } from '../columnar/nanoseconds.js';
import { type FileInfo, InputFile } from '../files/input-file.js';
import { FlatTable } from './flat-table.js';
import { type ArrowColumn, columnsOf } from './schema.js';

const MAGIC = 'ARROW1';
const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
/** Version 4 of the metadata, which Arrow 0.8 brought. */
const OLDEST_VERSION = 3;

export interface StoredBatch {
  readonly position: number;
  readonly bytes: number;
  /** How many of the file's dictionary messages apply to it. */
  readonly dictionaries: number;
}

export interface ArrowFile extends FileInfo {
  readonly columns: readonly ArrowColumn[];
  /** The positions of its dictionary messages. */
  readonly dictionaries: readonly number[];
  readonly batches: readonly StoredBatch[];
}

export interface Message {
  readonly kind: number;
  readonly header: FlatTable;
  readonly bodyStart: number;
  readonly end: number;
}

/** Whatever else goes wrong while decoding is the fault of the file. */
export function asDamage(error: unknown, place: { file: string; column?: string }): SluiceError {
  if (error instanceof SluiceError)
    return error.place.file === undefined ? errorAt(error.code, place, error.message) : error;
  return errorAt('CORRUPT_FILE', place, `the Arrow data is damaged (${messageOf(error)}). Get the file again.`);
}

function cutOff({ info }: InputFile): SluiceError {
  return errorAt('TRUNCATED_FILE', { file: info.path }, 'the Arrow file is cut off. Download or copy it again.');
}

/** Gives the position after it instead, for the mark that ends a stream. */
function messageOrEnd(input: InputFile, position: number): Message | number {
  const { size } = input.info;
  const prefix = input.read(position, 8);
  // Before Arrow 0.15, no mark came before the length.
  const prefixBytes = prefix.length >= 4 && prefix.readInt32LE(0) !== -1 ? 4 : 8;
  if (prefix.length < prefixBytes) throw cutOff(input);
  const [start, length] = [position + prefixBytes, prefix.readUInt32LE(prefixBytes - 4)];
  if (length === 0) return start;
  if (start + length > size) throw cutOff(input);
  const message = FlatTable.root(input.read(start, length));
  if (message.integer(0, 2) < OLDEST_VERSION) throw new RangeError('it is not in the format of Arrow 0.8 and later');
  const bodyLength = message.integer(3, 8);
  if (bodyLength < 0) throw new RangeError('a size is negative');
  const [bodyStart, end] = [start + length, start + length + bodyLength];
  if (end > size) throw cutOff(input);
  return { kind: message.integer(1, 1), header: message.requiredTable(2), bodyStart, end };
}

export function readMessage(input: InputFile, position: number, kind: 'dictionary' | 'rows'): Message {
  const message = messageOrEnd(input, position);
  if (typeof message !== 'number' && message.kind === (kind === 'rows' ? RECORD_BATCH : DICTIONARY_BATCH))
    return message;
  throw new RangeError('a batch is not where it should be');
}

export function readIndex(info: FileInfo, nanoseconds: Nanoseconds): ArrowFile {
  try {
    return InputFile.use(info, (input) => {
      const head = input.read(0, 12);
      if (head.toString('latin1').startsWith(MAGIC)) return indexOfFile(input, nanoseconds);
      if (MAGIC.startsWith(head.toString('latin1'))) throw cutOff(input);
      // Without the mark, a small length must be followed by a smaller offset.
      if (head[0] === 0xff || (head[3] === 0 && head[7] === 0)) return indexOfStream(input, nanoseconds);
      const problem = head.toString('latin1').startsWith('FEA1')
        ? 'this is version 1 of Feather, which is not Arrow IPC. Save it as version 2.'
        : 'this is not an Arrow IPC file or stream. Read it in its own format.';
      throw errorAt('CORRUPT_FILE', { file: info.path }, problem);
    });
  } catch (error) {
    throw asDamage(error, { file: info.path });
  }
}

/** A batch counts the nulls of each column, and after it those of each of its parts. */
export function isBlank(file: ArrowFile, column: ArrowColumn): boolean {
  const nodesIn = (columns: readonly ArrowColumn[]): number =>
    columns.reduce((total, { children }) => total + 1 + nodesIn(children), 0);
  const node = nodesIn(file.columns.slice(0, file.columns.indexOf(column)));
  try {
    return InputFile.use(file, (input) =>
      file.batches.every(({ position }) => {
        const { header } = readMessage(input, position, 'rows');
        return header.sizes(1, 2, 1)[node] === header.integer(0, 8);
      }),
    );
  } catch (error) {
    throw asDamage(error, { file: file.path });
  }
}

function indexOfFile(input: InputFile, nanoseconds: Nanoseconds): ArrowFile {
  const footerEnd = input.info.size - MAGIC.length - 4;
  if (footerEnd < 8) throw cutOff(input);
  const tail = input.read(footerEnd, MAGIC.length + 4);
  if (tail.toString('latin1', 4) !== MAGIC) throw cutOff(input);
  const length = tail.readUInt32LE(0);
  if (length > footerEnd) throw new RangeError('its footer is longer than the file');
  const footer = FlatTable.root(input.read(footerEnd - length, length));
  const [dictionaries, lengths] = [footer.sizes(2, 3, 0), footer.sizes(3, 3, 2)];
  const batches = footer
    .sizes(3, 3, 0)
    .map((position, index) => ({ position, bytes: lengths[index] + 1, dictionaries: dictionaries.length }));
  return { ...input.info, columns: columnsOf(footer.requiredTable(1), nanoseconds), dictionaries, batches };
}

function indexOfStream(input: InputFile, nanoseconds: Nanoseconds): ArrowFile {
  const { info } = input;
  const first = messageOrEnd(input, 0);
  if (typeof first === 'number' || first.kind !== SCHEMA) throw new RangeError('it does not start with a schema');
  const [dictionaries, batches]: [number[], StoredBatch[]] = [[], []];
  for (let position = first.end; position < info.size;) {
    const message = messageOrEnd(input, position);
    if (message === info.size) break;
    if (typeof message === 'number') throw new RangeError('more follows the end of the stream');
    if (message.kind === DICTIONARY_BATCH) dictionaries.push(position);
    else batches.push({ position, bytes: message.end - position, dictionaries: dictionaries.length });
    position = message.end;
  }
  return { ...info, columns: columnsOf(first.header, nanoseconds), dictionaries, batches };
}
