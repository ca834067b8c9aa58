// Each message is one row of RFC 4180, whose fields are the columns in order.
import { isUtf8 } from 'node:buffer';
import { type Vector, vector } from '../../src/compute/batch.js';
import { ByteBuffer, decodeText, firstInvalidText } from '../../src/compute/bytes.js';
import { Output, placeholder } from '../../src/compute/codegen/access.js';
import { Program } from '../../src/compute/codegen/program.js';
import { parseCode } from '../../src/compute/text/parse.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted } from '../../src/errors.js';
import { type Field, sqlName, STRING } from '../../src/types/data-type.js';
import type { DecodedMessages, MessageFormat } from '../messages.js';
import { COMMA, CR, type Dialect, LF, unescape } from './dialect.js';
import { refuseNonText, RowWriter } from './row-writer.js';

const QUOTE = 0x22;
const DIALECT: Dialect = { separator: COMMA, quote: QUOTE, escape: QUOTE, nullValue: '' };

type Reject = (row: number, reason: string) => void;

/** One field of every message, without its quotes. An empty field starts at -1. */
interface FieldSpans {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export const csvMessages: MessageFormat = {
  decoder(fields, wanted, zone) {
    const columns = wanted.map((position) => fields[position]);
    refuseNonText(columns.filter(({ type }) => type.kind !== 'binary'));
    const readers = columns.map((field) => fieldReader(field, zone));
    return (messages) => {
      const { count, starts } = messages;
      const bad = new Map<number, DecodedMessages['bad'][number]>();
      const spans = fields.map((_, position) =>
        wanted.includes(position) ? { starts: new Int32Array(count).fill(-1), ends: new Int32Array(count) } : undefined,
      );
      const splitter = new RowSplitter(messages.bytes, spans);
      for (let index = 0; index < count; index++) {
        const reason = starts[index] < 0 ? undefined : splitter.split(index, starts[index], messages.ends[index]);
        if (reason !== undefined) bad.set(index, { index, reason });
      }
      const vectors = columns.map(({ name }, column) =>
        readers[column](splitter.bytes, spans[wanted[column]] as FieldSpans, count, (index, problem) => {
          if (bad.has(index) || starts[index] < 0) return;
          bad.set(index, { index, reason: `in the column ${quoted(name)}, ${problem}`, column: name });
        }),
      );
      return { columns: vectors, bad: [...bad.values()].sort((a, b) => a.index - b.index) };
    };
  },

  encoder(fields, zone) {
    refuseNonText(fields);
    const rows = new RowWriter(fields, DIALECT, zone);
    return (batch) => {
      const [out, offsets] = [new ByteBuffer(8 * fields.length * batch.length), new Int32Array(batch.length + 1)];
      rows.write(batch, out, (row) => (offsets[row + 1] = out.end));
      return vector(STRING, batch.length, out.view(), null, offsets);
    };
  },
};

class RowSplitter {
  /** What the spans refer to. It becomes a copy when a doubled quote must first be removed. */
  bytes: Uint8Array;

  constructor(
    private readonly original: Uint8Array,
    private readonly spans: readonly (FieldSpans | undefined)[],
  ) {
    this.bytes = original;
  }

  /** Gives what is wrong with the row, if anything is. */
  split(row: number, at: number, end: number): string | undefined {
    const { original: bytes, spans } = this;
    if (end - at >= 3 && bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
    if (end > at && bytes[end - 1] === LF) end--;
    if (end > at && bytes[end - 1] === CR) end--;
    let field = 0;
    for (; at <= end; at++, field++) {
      const found = field < spans.length ? spans[field] : undefined;
      const start = at;
      if (at === end || bytes[at] !== QUOTE) {
        for (; at < end; at++) {
          const byte = bytes[at];
          if (byte === COMMA) break;
          if (byte === LF || byte === CR) return 'it holds more than one row';
        }
        if (!found || at === start) continue;
        found.starts[row] = start;
        found.ends[row] = at;
        continue;
      }
      let doubled = false;
      for (at++; at < end && (bytes[at] !== QUOTE || (at + 1 < end && bytes[at + 1] === QUOTE)); at++) {
        if (bytes[at] !== QUOTE) continue;
        doubled = true;
        at++;
      }
      if (at++ === end) return `the quote that opens field ${field + 1} is never closed`;
      if (at < end && bytes[at] !== COMMA) return `text follows the closing quote of field ${field + 1}`;
      if (!found) continue;
      if (doubled && this.bytes === bytes) this.bytes = new Uint8Array(bytes);
      found.starts[row] = start + 1;
      found.ends[row] = doubled ? unescape(this.bytes, start + 1, at - 1, DIALECT) : at - 1;
    }
    return field === spans.length ? undefined : `expected ${spans.length} fields, but found ${field}`;
  }
}

type FieldReader = (bytes: Uint8Array, spans: FieldSpans, length: number, reject: Reject) => Vector;

function fieldReader({ type, nullable }: Field, zone: Zone): FieldReader {
  const isText = type.kind === 'string' || type.kind === 'binary';
  const unparsable = (bytes: Uint8Array, start: number, end: number, row: number, reject: Reject): number => {
    reject(row, `${quoted(decodeText(bytes, start, end))} is not a valid ${sqlName(type)}`);
    return 0;
  };
  const program = new Program();
  const output = new Output(program, type);
  program.forEachRow(() => {
    program.line('const start = starts[row], end = ends[row];');
    const isNull = program.variable('isNull', isText ? 'start < 0' : 'start < 0 || start === end');
    if (!nullable) program.line(`if (${isNull}) reject(row, 'which is NOT NULL, there is no value');`);
    const fail = `${program.bind(unparsable)}(bytes, start, end, row, reject)`;
    const parsed = parseCode(program, type, zone, ['bytes', 'start', 'end'], fail);
    output.store({ isNull, value: program.variable('value', `${isNull} ? ${placeholder(type)} : ${parsed}`) });
  });
  output.finish();
  const read = program.compile<FieldReader>('readField', 'bytes, { starts, ends }, length, reject');
  if (type.kind !== 'string') return read;
  return (bytes, spans, length, reject) => {
    const column = read(bytes, spans, length, reject);
    for (let row = firstInvalidText(column); row >= 0 && row < length; row++) {
      const [start, end] = [spans.starts[row], spans.ends[row]];
      if (start >= 0 && !isUtf8(bytes.subarray(start, end))) reject(row, 'the text is not valid UTF-8');
    }
    return column;
  };
}
