// Reads a range of a file as chunks of whole rows, and gives each error its file and line.
import { SluiceError } from '../../src/errors.js';
import { BadText } from '../files/bad-rows.js';
import { notice } from '../files/notice.js';
import { textPieces, type TextRange } from '../files/text-file.js';
import { CR, type Dialect, LF } from './dialect.js';
import { type Chunk, MAX_ROW_BYTES, Scanner } from './scanner.js';

export interface ChunkVisitor<T> {
  /** A chunk is valid only during the call. */
  readonly visit: (chunk: Chunk) => T;
  /** Takes a line that cannot be cut into fields. Without it, such a line is an error. */
  readonly broken?: (line: Uint8Array, fault: BadText | SluiceError) => T;
  readonly advance?: (bytes: number) => void;
}

/** After a broken line the text is scanned again in pieces that start this small, lest many such lines take for ever. */
const FIRST_RESCAN_BYTES = 256;

/** Gives what the visitor makes of each chunk and broken line. */
export async function* readChunks<T>(range: TextRange, dialect: Dialect, visitor: ChunkVisitor<T>): AsyncGenerator<T> {
  const reader = new ChunkReader(new Scanner(dialect, range.start), visitor);
  const { scanner } = reader;
  try {
    try {
      for await (const { length, stored, fill } of textPieces(range, () => scanner.wantedBytes)) {
        visitor.advance?.(stored);
        yield* reader.read(scanner.next(length, fill));
      }
    } catch (error) {
      if (!visitor.broken || !(error instanceof SluiceError) || error.code !== 'TRUNCATED_FILE') throw error;
      // Nobody can count the rows that are missing, so this is said whatever the count's example is.
      notice(`Warning: ${error.message} The rows before the cut are read.`);
      yield visitor.broken(scanner.pending, error);
      return;
    }
    yield* reader.finish();
  } catch (error) {
    throw error instanceof BadText ? await error.placedIn(range.file) : error;
  }
}

class ChunkReader<T> {
  /** Text that has to be scanned again. The last comes first. */
  private readonly backlog: Uint8Array[] = [];
  private rescanBytes = FIRST_RESCAN_BYTES;

  constructor(
    readonly scanner: Scanner,
    private readonly visitor: ChunkVisitor<T>,
  ) {}

  *read(first: Chunk | undefined): Generator<T> {
    for (let chunk = first; chunk; chunk = this.rescan()) {
      yield this.visitor.visit(chunk);
      const fault = this.faultAfter(chunk);
      if (fault) yield* this.skipLine(fault);
    }
  }

  *finish(): Generator<T> {
    const { scanner } = this;
    while (scanner.pendingBytes > 0) {
      const endsLine = isLineBreak(scanner.pending[scanner.pendingBytes - 1]);
      const last = scanner.finish();
      if (scanner.pendingBytes === 0) {
        yield this.visitor.visit(last);
        return;
      }
      const problem = 'a quote is opened and never closed.';
      const fault = endsLine
        ? new BadText('MALFORMED_RECORD', last.offset, `${problem} The file may be cut off.`)
        : new BadText('TRUNCATED_FILE', last.offset, `${problem} The file seems to be cut off.`);
      // The line break that was added is not the file's.
      yield* this.skipLine(this.faultAfter(last) ?? fault, 1);
      yield* this.read(this.rescan());
    }
  }

  private faultAfter({ offset, used, malformedAt }: Chunk): BadText | undefined {
    if (this.scanner.pendingBytes > MAX_ROW_BYTES) {
      const problem = `the row is longer than ${MAX_ROW_BYTES >> 20} MiB. Look for a quote that is never closed.`;
      return new BadText('LIMIT_EXCEEDED', offset + used, problem);
    }
    if (malformedAt < 0) return undefined;
    const remedy =
      'A quote inside quotes must be doubled; if this file writes \\" instead, set the option escape to a backslash. ' +
      'If its quotes are only text, set the option quote to the empty string.';
    return new BadText('MALFORMED_RECORD', offset + malformedAt, `text follows a closing quote. ${remedy}`);
  }

  /** Only the first line of the row is given up, since a stray quote takes good rows for its own text. */
  private *skipLine(fault: BadText, addedBytes: number = 0): Generator<T> {
    const { pending } = this.scanner;
    if (!this.visitor.broken) throw fault;
    const end = pending.findIndex(isLineBreak);
    if (end < 0 && fault.code === 'LIMIT_EXCEEDED') throw fault;
    // The fault comes up again with more of the line.
    if (end < 0) return;
    this.scanner.skip(end + 1);
    this.backlog.push(pending.subarray(end + 1, pending.length - addedBytes));
    this.rescanBytes = FIRST_RESCAN_BYTES;
    yield this.visitor.broken(pending.subarray(0, end), fault);
  }

  private rescan(): Chunk | undefined {
    const text = this.backlog.pop();
    if (!text) return undefined;
    const piece = text.subarray(0, this.rescanBytes);
    if (piece.length < text.length) this.backlog.push(text.subarray(piece.length));
    this.rescanBytes = Math.min(2 * this.rescanBytes, MAX_ROW_BYTES);
    return this.scanner.next(piece.length, (target) => target.set(piece));
  }
}

function isLineBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}
