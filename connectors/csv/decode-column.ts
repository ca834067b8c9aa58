// Generates the loop that turns one field of every row into a vector.
import { layoutOf, type Vector } from '../../src/compute/batch.js';
import { decodeText, encodeText, firstInvalidText, sameBytes } from '../../src/compute/bytes.js';
import { Output, placeholder } from '../../src/compute/codegen/access.js';
import { Program } from '../../src/compute/codegen/program.js';
import { parseCode } from '../../src/compute/text/parse.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted } from '../../src/errors.js';
import { type Field, sqlName } from '../../src/types/data-type.js';
import { type Dialect, unescape } from './dialect.js';
import { NOT_UTF8 } from './header.js';
import { BadText } from './read-chunks.js';
import type { Chunk } from './scanner.js';

/** `rows` says where each row starts in the chunk's `ends`, and `field` which of its fields to read. */
export type ColumnDecoder = (chunk: Chunk, rows: Int32Array, field: number) => Vector;

/** The variables that hold a field's text, once its quotes are off. */
export interface FieldText {
  readonly start: string;
  readonly end: string;
  readonly isNull: string;
}

/** Writes the code that finds the field in `row`. A field in quotes is never null if `keepsEmpty` is set. */
export function emitFieldText(program: Program, dialect: Dialect, keepsEmpty: boolean): FieldText {
  const [start, end] = [
    program.variable('start', 'ends[rows[row] + field] + 1'),
    program.variable('end', 'ends[rows[row] + field + 1]'),
  ];
  const isNull = program.variable('isNull', `${start} === ${end}`);
  const nullText = encodeText(dialect.nullValue);
  const length = program.bind(nullText.length);
  const isNullText = `${end} - ${start} === ${length} && ${program.bind(sameBytes)}(bytes, ${start}, ${program.bind(nullText)}, 0, ${length})`;
  if (nullText.length > 0) program.line(`${isNull} ||= ${isNullText};`);
  program.block(`if (bytes[${start}] === ${program.bind(dialect.quote)})`, () => {
    program.line(`${end} = ${program.bind(unescape)}(bytes, ++${start}, ${end} - 1, ${program.bind(dialect)});`);
    if (!keepsEmpty) program.line(`${isNull} = ${start} === ${end} || (${isNullText});`);
  });
  return { start, end, isNull };
}

export function compileColumnDecoder({ name, type, nullable }: Field, dialect: Dialect, zone: Zone): ColumnDecoder {
  const unparsable = (bytes: Uint8Array, start: number, end: number, offset: number): never => {
    const problem = `${quoted(decodeText(bytes, start, end))} is not a valid ${sqlName(type)}${nullable ? '' : ' NOT NULL'}.`;
    throw new BadText(
      'MALFORMED_RECORD',
      offset + start,
      `${problem} Correct it, or read the column as another type.`,
      name,
    );
  };
  const program = new Program();
  const output = new Output(program, type);
  program.forEachRow(() => {
    const { start, end, isNull } = emitFieldText(program, dialect, layoutOf(type) === 'bytes');
    const fail = `${program.bind(unparsable)}(bytes, ${start}, ${end}, offset)`;
    if (!nullable) program.line(`if (${isNull}) ${fail};`);
    const parsed = parseCode(program, type, zone, ['bytes', start, end], fail);
    output.store({ isNull, value: program.variable('value', `${isNull} ? ${placeholder(type)} : ${parsed}`) });
  });
  output.finish();
  const decode = program.compile<(chunk: Chunk, rows: Int32Array, field: number, length: number) => Vector>(
    'decodeField',
    '{ bytes, ends, offset }, rows, field, length',
  );
  return (chunk, rows, field) => {
    const column = decode(chunk, rows, field, rows.length);
    const invalid = type.kind === 'string' ? firstInvalidText(column) : -1;
    if (invalid < 0) return column;
    throw new BadText('MALFORMED_RECORD', chunk.offset + chunk.ends[rows[invalid] + field] + 1, NOT_UTF8, name);
  };
}
