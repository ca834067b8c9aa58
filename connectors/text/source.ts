// Reads each line of text files as a row. A line ends at LF, CR LF or CR.
import { type Batch, vector } from '../../src/compute/batch.js';
import { firstInvalidText } from '../../src/compute/bytes.js';
import { slices } from '../../src/compute/concat.js';
import { errorAt, SluiceError } from '../../src/errors.js';
import { parseOptions } from '../../src/options.js';
import type { ReadContext, Source } from '../../src/plan/connector.js';
import { type Field, STRING } from '../../src/types/data-type.js';
import { describeFiles, listFiles, totalSize } from '../files/list-files.js';
import { noticeDetected } from '../files/notice.js';
import { canCut, type LinedFile, splitFiles } from '../files/split-lines.js';
import {
  bytesOf,
  lineAt,
  openText,
  TEXT_READ_OPTIONS,
  textPieces,
  type TextRange,
  textSize,
} from '../files/text-file.js';

const PIECE_BYTES = 1 << 20;
const MAX_LINE_MEBIBYTES = 64;
const [LF, CR] = [0x0a, 0x0d];

const { encoding, maxCompressionRatio } = TEXT_READ_OPTIONS;
export const READ_OPTIONS = { encoding, maxCompressionRatio };

export function textFields(
  given: readonly Field[] = [{ name: 'value', type: STRING, nullable: true }],
): readonly Field[] {
  if (given.length === 1 && given[0].type.kind === 'string') return given;
  throw new SluiceError('INVALID_SCHEMA', 'The schema of text is one STRING column, for the line.');
}

export const textSource: Source<readonly LinedFile[], readonly TextRange[]> = {
  async open({ paths, options: given, fields }) {
    const [options, listed] = [parseOptions('text', given, READ_OPTIONS), await listFiles(paths)];
    const files = [];
    for (const info of listed) {
      const { file, detected } = await openText(info, options);
      files.push({ ...file, byLine: true, detected });
    }
    noticeDetected(files);
    const bytes = totalSize(listed);
    return {
      format: 'text',
      label: describeFiles(listed),
      fields: textFields(fields),
      bytes,
      expansion: files.reduce((total, file) => total + textSize(file), 0) / Math.max(bytes, 1),
      maxParts: files.some(canCut) ? bytes : files.length,
      handle: files,
    };
  },

  split: (files, _, count) => splitFiles(files, count),

  async *read(ranges, { fields }, context) {
    for (const range of ranges) {
      for await (const { length, columns } of linesIn(range, context))
        yield* slices({ length, columns: fields.map(() => columns[0]) }, context.settings.batchRows);
    }
  },
};

async function* linesIn(range: TextRange, { advance }: ReadContext): AsyncGenerator<Batch> {
  const { file } = range;
  // The text from `position` that is not yet known to end in a whole line break.
  let [held, heldBytes, position] = [new Array<Buffer>(), 0, range.start];
  const take = async (text: Buffer): Promise<Batch> => {
    const batch = cutLines(text);
    const invalid = firstInvalidText(batch.columns[0]);
    if (invalid < 0) return ((position += text.length), batch);
    const line = (await lineAt(file, position)) + invalid;
    throw errorAt(
      'MALFORMED_RECORD',
      { file: file.path, line },
      'the line is not valid UTF-8. Set the option encoding.',
    );
  };
  for await (const piece of textPieces(range, () => PIECE_BYTES)) {
    const bytes = bytesOf(piece);
    advance(piece.stored);
    // A CR at the very end may have its LF in the next piece.
    const end = 1 + Math.max(bytes.lastIndexOf(LF), bytes.subarray(0, -1).lastIndexOf(CR));
    if (end > 0) {
      yield await take(Buffer.concat([...held, bytes.subarray(0, end)]));
      [held, heldBytes] = [[], 0];
    }
    held.push(bytes.subarray(end));
    if ((heldBytes += bytes.length - end) > MAX_LINE_MEBIBYTES << 20)
      throw errorAt(
        'LIMIT_EXCEEDED',
        { file: file.path, line: await lineAt(file, position) },
        `the line is longer than ${MAX_LINE_MEBIBYTES} MiB. Check that this is text.`,
      );
  }
  if (heldBytes > 0) yield await take(Buffer.concat(held));
}

/** The last line need not end in a break. */
function cutLines(text: Uint8Array): Batch {
  const [values, offsets] = [new Uint8Array(text.length), [0]];
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const byte = text[at];
    if (byte !== LF && byte !== CR) values[length++] = byte;
    else if (byte === LF || text[at + 1] !== LF) offsets.push(length);
  }
  if (length > offsets[offsets.length - 1]) offsets.push(length);
  const rows = offsets.length - 1;
  return { length: rows, columns: [vector(STRING, rows, values.subarray(0, length), null, Int32Array.from(offsets))] };
}
