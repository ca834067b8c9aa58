// Thrift's compact protocol, for the structures of `parquetjs-lite` to read and write themselves with. Its own
// protocol allocates several objects for each integer, and takes a quarter of a second over a large file's footer.

import { ByteBuffer, encodeText } from '../../src/compute/bytes.js';

/** Thrift's number for each type, by the compact protocol's. Both 1 and 2 are booleans. */
const THRIFT_TYPES: readonly number[] = [0, 2, 2, 3, 6, 8, 10, 4, 11, 15, 14, 13, 12];
const [STOP, BOOL, BYTE, DOUBLE, I16, I32, I64, STRING, STRUCT, SET, LIST] = [0, 2, 3, 4, 6, 8, 10, 11, 12, 14, 15];
const COMPACT_TRUE = 1;
const LONG_LIST = 15;

/** Integers are numbers, since sizes and counts are far below 2^53. Strings stay bytes. */
export class CompactReader {
  private readonly bytes: Uint8Array;
  private readonly outerIds: number[] = [];
  private readonly field = { ftype: STOP, fid: 0 };
  /** A boolean field has its value in its header. */
  private fieldIsTrue = false;

  constructor(
    bytes: Uint8Array,
    public position: number = 0,
  ) {
    // A plain view, since those of a Buffer are slow to make.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Reads a structure with a function for each wanted field, by its id. */
  readFields(readers: Readonly<Partial<Record<number, () => unknown>>>): void {
    this.readStructBegin();
    while (this.readFieldBegin().ftype !== STOP) {
      const read = readers[this.field.fid];
      if (read) read();
      else this.skip(this.field.ftype);
    }
    this.readStructEnd();
  }

  readList<T>(readItem: () => T): T[] {
    const items: T[] = [];
    for (const { size } = this.readListBegin(); items.length < size;) items.push(readItem());
    return items;
  }

  /** Passes over a structure, and gives where it started. */
  skipStruct(): number {
    const start = this.position;
    for (let header = this.readByte(); header !== STOP; header = this.readByte()) {
      if (header < 16) this.readVarint();
      this.skip(THRIFT_TYPES[header & 15]);
    }
    return start;
  }

  readStructBegin(): void {
    this.outerIds.push(this.field.fid);
    this.field.fid = 0;
  }

  readStructEnd(): void {
    this.field.fid = this.outerIds.pop() ?? 0;
  }

  readFieldBegin(): { ftype: number; fid: number } {
    const { field } = this;
    const header = this.readByte();
    field.ftype = THRIFT_TYPES[header & 15];
    if (field.ftype !== STOP) field.fid = header >> 4 === 0 ? this.readI64() : field.fid + (header >> 4);
    this.fieldIsTrue = (header & 15) === COMPACT_TRUE;
    return field;
  }

  readListBegin(): { etype: number; size: number } {
    const header = this.readByte();
    return { etype: THRIFT_TYPES[header & 15], size: header >> 4 === LONG_LIST ? this.readVarint() : header >> 4 };
  }

  readBool(): boolean {
    return this.fieldIsTrue;
  }

  readByte(): number {
    if (this.position >= this.bytes.length) throw new Error('its metadata ends early');
    return this.bytes[this.position++];
  }

  readI32(): number {
    return this.readI64() | 0;
  }

  readI64(): number {
    const zigzag = this.readVarint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  readString(): Uint8Array {
    const start = this.advance(this.readVarint());
    return this.bytes.subarray(start, this.position);
  }

  skip(type: number): void {
    if (type === I16 || type === I32 || type === I64) this.readVarint();
    else if (type === BYTE || type === DOUBLE) this.advance(type === BYTE ? 1 : 8);
    else if (type === STRING) this.advance(this.readVarint());
    else if (type === LIST || type === SET) this.skipList();
    else if (type === STRUCT) this.skipStruct();
    else if (type !== BOOL) throw new Error('its metadata holds an unknown type');
  }

  readFieldEnd(): void {}
  readListEnd(): void {}

  private skipList(): void {
    const { etype, size } = this.readListBegin();
    for (let index = 0; index < size; index++) this.skip(etype === BOOL ? BYTE : etype);
  }

  private readVarint(): number {
    let value = 0;
    for (let weight = 1, byte = 0x80; byte >= 0x80; weight *= 0x80) {
      byte = this.readByte();
      value += (byte & 0x7f) * weight;
    }
    return value;
  }

  private advance(length: number): number {
    const start = this.position;
    if (!(length <= this.bytes.length - start)) throw new Error('its metadata ends early');
    this.position += length;
    return start;
  }
}

export class CompactWriter {
  readonly out = new ByteBuffer();
  private readonly outerIds: number[] = [];
  private lastId = 0;
  private headerAt = 0;

  writeStructBegin(): void {
    this.outerIds.push(this.lastId);
    this.lastId = 0;
  }

  writeStructEnd(): void {
    this.lastId = this.outerIds.pop() ?? 0;
  }

  writeFieldBegin(_name: string, type: number, id: number): void {
    const step = id > this.lastId && id - this.lastId < 16 ? id - this.lastId : 0;
    this.headerAt = this.out.end;
    this.writeByte((step << 4) | THRIFT_TYPES.indexOf(type));
    if (step === 0) this.writeI64(id);
    this.lastId = id;
  }

  writeFieldStop(): void {
    this.writeByte(STOP);
  }

  writeListBegin(type: number, size: number): void {
    this.writeByte((Math.min(size, LONG_LIST) << 4) | THRIFT_TYPES.indexOf(type));
    if (size >= LONG_LIST) this.writeVarint(size);
  }

  writeBool(value: boolean): void {
    // The header says true, and false is the next number.
    if (!value) this.out.bytes[this.headerAt]++;
  }

  writeByte(value: number): void {
    this.out.appendByte(value);
  }

  writeI32(value: number): void {
    this.writeI64(value);
  }

  writeI64(value: number): void {
    this.writeVarint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  writeString(value: string | Uint8Array): void {
    const bytes = typeof value === 'string' ? encodeText(value) : value;
    this.writeVarint(bytes.length);
    this.out.append(bytes);
  }

  writeFieldEnd(): void {}
  writeListEnd(): void {}

  private writeVarint(value: number): void {
    for (; value >= 0x80; value = Math.floor(value / 0x80)) this.writeByte((value % 0x80) | 0x80);
    this.writeByte(value);
  }
}
