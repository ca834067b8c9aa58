// Generates the loop that writes rows as JSON objects, spelt as Spark's `to_json` spells them.
import { type Batch, type Vector, vector } from '../../src/compute/batch.js';
import { encodeText } from '../../src/compute/bytes.js';
import { load, nullTest } from '../../src/compute/codegen/access.js';
import { Program } from '../../src/compute/codegen/program.js';
import { formatterFor, isoFormatterFor } from '../../src/compute/text/format.js';
import { jsonKeyWriter, JsonText, QUOTE } from '../../src/compute/text/json-text.js';
import type { Zone } from '../../src/compute/time/zone.js';
import {
  type DataType,
  type Field,
  isCollection,
  isDatetime,
  isFloating,
  type MapType,
  STRING,
} from '../../src/types/data-type.js';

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
    if (!isCollection(type)) return emitScalar(program, type, zone, load(program, type, source, row).value);
    const offsets = program.hoist('offsets', `${source}.offsets`);
    const element = program.variable('element', `${offsets}[${row}]`);
    emitText(program, type.kind === 'map' ? '{' : '[');
    program.block(`for (; ${element} < ${offsets}[${row} + 1]; ${element}++)`, () => {
      program.block(`if (${element} > ${offsets}[${row}])`, () => emitText(program, ','));
      if (type.kind === 'map') emitEntry(program, type, zone, `${source}.children[0]`, element);
      else emitValue(program, type.element, zone, `${source}.children[0]`, element);
    });
    emitText(program, type.kind === 'map' ? '}' : ']');
  });
}

function emitEntry(program: Program, { key, value }: MapType, zone: Zone, entries: string, row: string): void {
  const keyValue = load(program, key, `${entries}.children[0]`, row).value;
  program.line(`${program.bind(jsonKeyWriter(key, zone))}(${keyValue}, out);`);
  emitValue(program, value, zone, `${entries}.children[1]`, row);
}

function emitScalar(program: Program, type: DataType, zone: Zone, value: string): void {
  if (type.kind === 'string') return program.line(`out.appendString(${value});`);
  if (type.kind === 'binary') return program.line(`out.appendBase64(${value});`);
  const bare = `${program.bind(isoFormatterFor(type, zone) ?? formatterFor(type, zone))}(${value}, out);`;
  const inQuotes = `out.appendByte(${QUOTE}); ${bare} out.appendByte(${QUOTE});`;
  if (isFloating(type)) program.line(`if (Number.isFinite(${value})) ${bare} else { ${inQuotes} }`);
  else program.line(isDatetime(type) || type.kind === 'interval' ? inQuotes : bare);
}
