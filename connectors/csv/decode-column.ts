// Generates the loop that turns one field of every row into a vector.
import { isUtf8 } from 'node:buffer';
import { layoutOf, type Vector } from '../../src/compute/batch.js';
import { isValid } from '../../src/compute/bitmap.js';
import { decodeText, encodeText, firstInvalidText, sameBytes } from '../../src/compute/bytes.js';
import { Output, placeholder } from '../../src/compute/codegen/access.js';
import { Program } from '../../src/compute/codegen/program.js';
import { vectorOf } from '../../src/compute/datum.js';
import { parseCode, type Parser } from '../../src/compute/text/parse.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted } from '../../src/errors.js';
import { type Field, isNumeric, sqlName, STRING } from '../../src/types/data-type.js';
import { BadText } from '../files/bad-rows.js';
import { fromWindows1252, guessEncoding, WINDOWS_1252 } from '../files/encoding.js';
import { noticeDetected } from '../files/notice.js';
import { type Dialect, unescape } from './dialect.js';
import type { FileHead } from './header.js';
import type { ReadOptions } from './read-options.js';
import type { Chunk } from './scanner.js';
import { isDayCountCode, isTime } from './spelling.js';

export const NOT_UTF8 = 'the text is not valid UTF-8. Set the option encoding, to windows-1252 for example.';

/** Takes a row whose value is bad. If it returns, the value is null. */
export type Reject = (row: number, fault: () => BadText) => void;

/** Where a column is in a file. */
export interface ColumnPlace {
  readonly file: FileHead;
  readonly field: number;
  readonly name: string;
}

/** `rows` says where each row starts in the chunk's `ends`. */
export type ColumnDecoder = (chunk: Chunk, rows: Int32Array, place: ColumnPlace, reject: Reject) => Vector;

/** The variables that hold a field's text, once its quotes are off. */
export interface FieldText {
  readonly start: string;
  readonly end: string;
  readonly isNull: string;
}

/** Writes the code that finds the field in `row`. A field in quotes is never null if `keepsEmpty` is set. */
export function emitFieldText(
  program: Program,
  dialect: Dialect,
  options: ReadOptions,
  keepsEmpty: boolean,
): FieldText {
  const [start, end] = [
    program.variable('start', 'ends[rows[row] + field] + 1'),
    program.variable('end', 'ends[rows[row] + field + 1]'),
  ];
  if (dialect.trimsStart) program.line(`while (${start} < ${end} && bytes[${start}] <= 0x20) ${start}++;`);
  if (options.ignoreTrailingWhiteSpace)
    program.line(`while (${start} < ${end} && bytes[${end} - 1] <= 0x20) ${end}--;`);
  const isNull = program.variable('isNull', `${start} === ${end}`);
  const nullText = encodeText(dialect.nullValue);
  const length = program.bind(nullText.length);
  const isNullText = `${end} - ${start} === ${length} && ${program.bind(sameBytes)}(bytes, ${start}, ${program.bind(nullText)}, 0, ${length})`;
  if (nullText.length > 0) program.line(`${isNull} ||= ${isNullText};`);
  const quote = program.bind(dialect.quote);
  program.block(`if (bytes[${start}] === ${quote})`, () => {
    program.line(`while (bytes[${end} - 1] !== ${quote}) ${end}--;`);
    program.line(`${end} = ${program.bind(unescape)}(bytes, ++${start}, ${end} - 1, ${program.bind(dialect)});`);
    if (!keepsEmpty) program.line(`${isNull} = ${start} === ${end} || (${isNullText});`);
  });
  return { start, end, isNull };
}

function valueFault({ type, nullable }: Field, chunk: Chunk, start: number, end: number, column: string): BadText {
  const problem = `${quoted(decodeText(chunk.bytes, start, end))} is not a valid ${sqlName(type)}${nullable ? '' : ' NOT NULL'}.`;
  const option = isTime(type)
    ? `set the option ${type.kind === 'date' ? 'dateFormat' : 'timestampFormat'}, `
    : isNumeric(type)
      ? 'set the option decimalMark or nullValue, '
      : '';
  const cut = chunk.addedLineBreak && end === chunk.used - 1 ? ' The file may be cut off here.' : '';
  return new BadText(
    'MALFORMED_RECORD',
    chunk.offset + start,
    `${problem}${cut} Correct it, ${option}or read the column as another type.`,
    column,
  );
}

/** `parser` is for values that casts do not read. The field's name and the dialect's separator play no part. */
export function compileColumnDecoder(
  field: Field,
  parser: Parser | undefined,
  dialect: Dialect,
  options: ReadOptions,
  zone: Zone,
): ColumnDecoder {
  const { type, nullable } = field;
  const program = new Program();
  const output = new Output(program, type);
  program.forEachRow(() => {
    const { start, end, isNull } = emitFieldText(program, dialect, options, layoutOf(type) === 'bytes');
    const fail = `(unparsable(row, ${start}, ${end}), ${isNull} = true, ${placeholder(type)})`;
    if (!nullable) program.line(`if (${isNull}) ${fail};`);
    const cast = (): string => parseCode(program, type, zone, ['bytes', start, end], fail);
    const parsed = parser
      ? `(${program.bind(parser)}(bytes, ${start}, ${end}) ?? ${fail})`
      : isTime(type)
        ? `(${isDayCountCode(start, end)} ? ${fail} : ${cast()})`
        : cast();
    output.store({ isNull, value: program.variable('value', `${isNull} ? ${placeholder(type)} : ${parsed}`) });
  });
  output.finish();
  type Unparsable = (row: number, start: number, end: number) => void;
  const decode = program.compile<
    (chunk: Chunk, rows: Int32Array, field: number, length: number, unparsable: Unparsable) => Vector
  >('decodeField', '{ bytes, ends }, rows, field, length, unparsable');
  return (chunk, rows, place, reject) => {
    const column = decode(chunk, rows, place.field, rows.length, (row, start, end) => {
      // Spaces alone are padding around no value.
      if (!nullable || chunk.bytes.subarray(start, end).some((byte) => byte > 0x20 || byte === 0))
        reject(row, () => valueFault(field, chunk, start, end, place.name));
    });
    if (type.kind !== 'string' || firstInvalidText(column) < 0) return column;
    const position = (row: number): number => chunk.offset + chunk.ends[rows[row] + place.field] + 1;
    return asUtf8(column, place.file, (row) =>
      reject(row, () => new BadText('MALFORMED_RECORD', position(row), NOT_UTF8, place.name)),
    );
  };
}

/** A file that starts as ASCII may turn out to be Windows-1252. In any other, text that is not UTF-8 is bad. */
function asUtf8({ length, values, offsets, validity }: Vector, file: FileHead, reject: (row: number) => void): Vector {
  const [bytes, bounds] = [values as Uint8Array, offsets as Int32Array];
  const isWindows = file.encodingAssumed && guessEncoding(Buffer.concat([bytes, Buffer.from(' ')])) === WINDOWS_1252;
  if (isWindows) noticeDetected([{ path: file.path, detected: [`${WINDOWS_1252} text (option encoding)`] }]);
  const textAt = (row: number): string | null => {
    const text = bytes.subarray(bounds[row], bounds[row + 1]);
    if (isUtf8(text)) return isValid(validity, row) ? decodeText(text) : null;
    if (isWindows) return fromWindows1252(text).toString();
    reject(row);
    return null;
  };
  return vectorOf(
    STRING,
    Array.from({ length }, (_, row) => textAt(row)),
  );
}
