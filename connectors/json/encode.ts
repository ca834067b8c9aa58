// Generates the loop that writes rows as JSON objects, spelt as Spark's `to_json` spells them.
import { type Batch, type Vector, vector } from '../../src/compute/batch.js';
import { ByteBuffer, encodeText, type Span, viewOf } from '../../src/compute/bytes.js';
import { load, nullTest } from '../../src/compute/codegen/access.js';
import { Program } from '../../src/compute/codegen/program.js';
import { formatterFor, isoFormatterFor } from '../../src/compute/text/format.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { type DataType, type Field, isDatetime, isFloating, STRING } from '../../src/types/data-type.js';
import { BACKSLASH, QUOTE, SHORT_ESCAPES } from './tokens.js';

/** For each byte, the letter of its escape, or 0 if it needs none. */
const ESCAPE_LETTERS = new Uint8Array(256).fill(0x75, 0, 0x20);
for (const [letter, character] of Object.entries(SHORT_ESCAPES))
  ESCAPE_LETTERS[character.charCodeAt(0)] = letter.charCodeAt(0);

class JsonText extends ByteBuffer {
  private viewed = this.bytes;
  private words = viewOf(this.bytes);

  /** Keys are most of a message, so they go four bytes at a time. `padded` holds `length` bytes. */
  appendWords(padded: Int32Array, length: number): void {
    this.reserve(length + 3);
    if (this.viewed !== this.bytes) this.words = viewOf((this.viewed = this.bytes));
    const { words, end } = this;
    for (let word = 0; word < padded.length; word++) words.setInt32(end + 4 * word, padded[word], true);
    this.end = end + length;
  }

  appendString({ bytes, start, end }: Span): void {
    this.reserve(end - start + 2);
    let [target, to] = [this.bytes, this.end];
    target[to++] = QUOTE;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (ESCAPE_LETTERS[byte] === 0) {
        target[to++] = byte;
        continue;
      }
      this.end = to;
      this.appendEscape(byte);
      this.reserve(end - at);
      [target, to] = [this.bytes, this.end];
    }
    target[to++] = QUOTE;
    this.end = to;
  }

  appendBase64(value: Span): void {
    this.appendAscii(`"${Buffer.from(value.view()).toString('base64')}"`);
  }

  private appendEscape(byte: number): void {
    this.appendByte(BACKSLASH);
    this.appendByte(ESCAPE_LETTERS[byte]);
    if (ESCAPE_LETTERS[byte] === 0x75) this.appendAscii(byte.toString(16).toUpperCase().padStart(4, '0'));
  }
}

/** Gives a STRING for each row. Each ends in `ending`. */
export function jsonEncoder(fields: readonly Field[], zone: Zone, ending: string = ''): (batch: Batch) => Vector {
  const program = new Program();
  program.forEachRow(() => {
    emitObject(program, fields, zone, 'columns', 'row');
    if (ending !== '') emitText(program, ending);
    program.line('offsets[row + 1] = out.end;');
  });
  const write = program.compile<(batch: Batch, out: JsonText, offsets: Int32Array) => void>(
    'writeJson',
    '{ columns, length }, out, offsets',
  );
  let bytesPerRow = 16 * fields.length;
  return (batch) => {
    const [out, offsets] = [new JsonText(bytesPerRow * batch.length), new Int32Array(batch.length + 1)];
    write(batch, out, offsets);
    // The limit keeps one huge row from sizing the buffer of a whole batch.
    if (batch.length > 0) bytesPerRow = Math.min(Math.ceil((1.1 * out.end) / batch.length), 1024);
    return vector(STRING, batch.length, out.view(), null, offsets);
  };
}

function emitText(program: Program, text: string): void {
  const bytes = encodeText(text);
  const padded = new Uint8Array((bytes.length + 3) & ~3);
  padded.set(bytes);
  program.line(`out.appendWords(${program.bind(new Int32Array(padded.buffer))}, ${program.bind(bytes.length)});`);
}

function emitObject(program: Program, fields: readonly Field[], zone: Zone, vectors: string, row: string): void {
  fields.forEach(({ name, type }, index) => {
    emitText(program, `${index === 0 ? '{' : ','}${JSON.stringify(name)}:`);
    emitValue(program, type, zone, `${vectors}[${index}]`, row);
  });
  emitText(program, fields.length === 0 ? '{}' : '}');
}

function emitValue(program: Program, type: DataType, zone: Zone, source: string, row: string): void {
  program.block(`if (${nullTest(program, source, row)})`, () => emitText(program, 'null'));
  program.block('else', () => {
    if (type.kind === 'struct') return emitObject(program, type.fields, zone, `${source}.children`, row);
    if (type.kind !== 'array') return emitScalar(program, type, zone, load(program, type, source, row).value);
    const offsets = program.hoist('offsets', `${source}.offsets`);
    const element = program.variable('element', `${offsets}[${row}]`);
    emitText(program, '[');
    program.block(`for (; ${element} < ${offsets}[${row} + 1]; ${element}++)`, () => {
      program.block(`if (${element} > ${offsets}[${row}])`, () => emitText(program, ','));
      emitValue(program, type.element, zone, `${source}.children[0]`, element);
    });
    emitText(program, ']');
  });
}

function emitScalar(program: Program, type: DataType, zone: Zone, value: string): void {
  if (type.kind === 'string') return program.line(`out.appendString(${value});`);
  if (type.kind === 'binary') return program.line(`out.appendBase64(${value});`);
  const bare = `${program.bind(isoFormatterFor(type, zone) ?? formatterFor(type, zone))}(${value}, out);`;
  const inQuotes = `out.appendByte(${QUOTE}); ${bare} out.appendByte(${QUOTE});`;
  if (isFloating(type)) program.line(`if (Number.isFinite(${value})) ${bare} else { ${inQuotes} }`);
  else program.line(isDatetime(type) ? inQuotes : bare);
}
