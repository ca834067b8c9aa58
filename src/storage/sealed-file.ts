// The form of every file that Sluice keeps for itself:
//
//   sluice <kind> <format version> <SHA-256 of all that follows>
//   <one line of JSON>
//   <the buffers of any batches, each padded to eight bytes>

import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, openSync, readFileSync, renameSync, writeSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { allocate, type Batch, bytesOf, layoutOf, type Values, type Vector, vector } from '../compute/batch.js';
import { encodeText } from '../compute/bytes.js';
import { errorAt } from '../errors.js';
import type { DataType } from '../types/data-type.js';
import { ioError, withFile } from './io-error.js';

const FORMAT_VERSION = 1;
const LF = 0x0a;

export interface Sealed<Content> {
  readonly content: Content;
  readonly batches: readonly Batch[];
}

/** A vector without its buffers, whose lengths in bytes are given as validity, values and offsets. */
interface VectorShape {
  readonly type: DataType;
  readonly length: number;
  readonly bytes: readonly (number | null)[];
  readonly children?: readonly VectorShape[];
}

interface Header<Content> {
  readonly content: Content;
  readonly batches?: readonly { readonly length: number; readonly columns: readonly VectorShape[] }[];
}

const padded = (length: number): number => (length + 7) & ~7;

function checksum(parts: readonly Uint8Array[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

/** Returns once the file and its name are on disk. A crash before that leaves no file, or one that `readSealed` rejects. */
export function writeSealed(path: string, kind: string, content: unknown, batches: readonly Batch[] = []): number {
  const bytes = seal(kind, content, batches);
  writeWhole(path, bytes, true);
  syncFolder(dirname(path));
  return bytes.length;
}

/** Readers see the old file or the new one, whenever this is killed. Only one process may write a path. */
export function replaceSealed(
  path: string,
  kind: string,
  content: unknown,
  { sync = true }: { sync?: boolean } = {},
): void {
  const draft = join(dirname(path), `.${basename(path)}`);
  writeWhole(draft, seal(kind, content, []), sync);
  withFile(path, () => renameSync(draft, path));
  if (sync) syncFolder(dirname(path));
}

function seal(kind: string, content: unknown, batches: readonly Batch[]): Buffer {
  const buffers: Uint8Array[] = [];
  const shapeOf = ({ type, length, validity, values, offsets, children }: Vector): VectorShape => {
    const own = [validity, values, offsets];
    for (const buffer of own) if (buffer) buffers.push(bytesOf(buffer), new Uint8Array(-buffer.byteLength & 7));
    return { type, length, bytes: own.map((buffer) => buffer && buffer.byteLength), children: children?.map(shapeOf) };
  };
  const shapes = batches.map(({ length, columns }) => ({ length, columns: columns.map(shapeOf) }));
  const header: Header<unknown> = { content, batches: shapes.length > 0 ? shapes : undefined };
  const body = [encodeText(`${JSON.stringify(header)}\n`), ...buffers];
  return Buffer.concat([encodeText(`sluice ${kind} ${FORMAT_VERSION} ${checksum(body)}\n`), ...body]);
}

function writeWhole(path: string, bytes: Buffer, sync: boolean): void {
  withFile(path, () => {
    const descriptor = openSync(path, 'w');
    try {
      for (let done = 0; done < bytes.length;) done += writeSync(descriptor, bytes, done);
      if (sync) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Makes the names in a folder durable. Windows has no way to ask for that. */
export function syncFolder(path: string): void {
  if (process.platform === 'win32') return;
  const descriptor = withFile(path, () => openSync(path, 'r'));
  try {
    withFile(path, () => fsyncSync(descriptor));
  } finally {
    closeSync(descriptor);
  }
}

/** `undefined` if the file is missing, torn or damaged. */
export function readSealed<Content>(path: string, kind: string): Sealed<Content> | undefined {
  const bytes = readIfThere(path);
  const bodyAt = bytes.indexOf(LF) + 1;
  const [magic, storedKind, version, sum] = bytes.toString('latin1', 0, Math.max(0, bodyAt - 1)).split(' ');
  if (magic !== 'sluice' || storedKind !== kind) return undefined;
  if (Number(version) > FORMAT_VERSION) {
    throw errorAt(
      'INCOMPATIBLE_CHECKPOINT',
      { file: path },
      `a newer Sluice wrote this, in format ${version}. Upgrade to read it.`,
    );
  }
  if (sum !== checksum([bytes.subarray(bodyAt)])) return undefined;

  let position = bytes.indexOf(LF, bodyAt) + 1;
  const { content, batches = [] } = JSON.parse(bytes.toString('utf8', bodyAt, position)) as Header<Content>;
  const nextBuffer = (length: number | null): ArrayBuffer | null => {
    if (length === null) return null;
    position += padded(length);
    return new Uint8Array(bytes.subarray(position - padded(length), position - padded(length) + length)).buffer;
  };
  const vectorOfShape = ({ type, length, bytes: lengths, children }: VectorShape): Vector => {
    const [validity, values, offsets] = lengths.map(nextBuffer);
    const View = allocate(layoutOf(type), 0).constructor as new (buffer: ArrayBuffer | null) => Values;
    return vector(
      type,
      length,
      new View(values),
      validity && new Uint8Array(validity),
      offsets && new Int32Array(offsets),
      children?.map(vectorOfShape),
    );
  };
  return { content, batches: batches.map(({ length, columns }) => ({ length, columns: columns.map(vectorOfShape) })) };
}

function readIfThere(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return Buffer.alloc(0);
    throw ioError(path, error);
  }
}
