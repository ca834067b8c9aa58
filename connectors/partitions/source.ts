// Adds the columns of partition folders to a file format's source, and skips the folders that a filter rules out.
// A table with no such folders is the format's own, and passes straight through.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Batch, nullVector, type Vector } from '../../src/compute/batch.js';
import { datumOrder } from '../../src/compute/datum-order.js';
import { type Datum, vectorOf } from '../../src/compute/datum.js';
import { take } from '../../src/compute/take.js';
import { flag, takeOptions, text } from '../../src/options.js';
import type { Predicate, ReadContext, ScanRequest, Source, Table } from '../../src/plan/connector.js';
import { type DataType, sameName } from '../../src/types/data-type.js';
import { dealOut } from '../files/deal-out.js';
import type { FileInfo } from '../files/input-file.js';
import { findFiles, type FoundFile, pathsOf, totalSize } from '../files/list-files.js';
import { discover, withKeys } from './discover.js';

export const PARTITION_OPTIONS = { basePath: text(''), recursiveFileLookup: flag(false) };

/** What this asks of a format's handle: it lists its files, and is still a handle with only some of them. */
type FilesHandle = readonly FileInfo[] | { readonly files: readonly FileInfo[] };

/** For each column of the table: which partition value it is, or -1 if it is the format's column at that position. */
type KeyIndexes = readonly number[];

interface FolderHandle<Inner> {
  readonly keyIndexes: KeyIndexes;
  readonly folders: readonly { readonly handle: Inner; readonly values: readonly Datum[] }[];
}

export interface FolderPart<Inner> {
  readonly keyIndexes: KeyIndexes;
  readonly shares: readonly { readonly part: Inner; readonly values: readonly Datum[] }[];
  readonly skippedBytes: number;
}

export function partitioned<Handle extends FilesHandle, Part extends object>(
  source: Source<Handle, Part>,
): Source<Handle | FolderHandle<Handle>, Part | FolderPart<Part>> {
  return {
    ...source,

    async open(request, context) {
      const [{ basePath, recursiveFileLookup }, options] = takeOptions(
        request.format,
        request.options,
        PARTITION_OPTIONS,
      );
      const found = await committedFiles(request.paths);
      const plain = { ...request, options, paths: pathsOf(found.map(({ file }) => file)) };
      const open = async (given: typeof request): Promise<Table<Handle>> => ({
        ...(await source.open(given, context)),
        files: plain.paths,
      });
      if (recursiveFileLookup) return open(plain);
      const { fields: keys, values } = discover(found, basePath || undefined, request.fields ?? [], context.settings);
      if (keys.length === 0) return open(plain);
      const keyIndex = ({ name }: { name: string }): number => keys.findIndex((key) => sameName(key.name, name));
      const stored = request.fields?.filter((field) => keyIndex(field) < 0);
      const table = await open({ ...plain, fields: stored?.length === 0 ? undefined : stored });
      const fields = withKeys(stored?.length === 0 ? [] : table.fields, keys);
      const folders = byFolder(table.handle).map((handle) => ({
        handle,
        values: values.get(dirname(filesOf(handle)[0].path)) ?? [],
      }));
      return { ...table, fields, handle: { keyIndexes: fields.map(keyIndex), folders } };
    },

    split(handle, scan, count, settings) {
      if (!('keyIndexes' in handle)) return source.split(handle, scan, count, settings);
      return splitFolders(handle, scan, count, (files, inner, pieces) => source.split(files, inner, pieces, settings));
    },

    read: (part, scan, context) =>
      'keyIndexes' in part ? readFolders(source, part, scan, context) : source.read(part, scan, context),
  };
}

async function committedFiles(paths: readonly string[]): Promise<FoundFile[]> {
  let found = await findFiles(paths);
  for (const root of new Set(found.flatMap((entry) => (entry.root === entry.file.path ? [] : entry.root)))) {
    const log = join(root, '_spark_metadata');
    if (existsSync(log)) found = (await import('./spark-log.js')).withoutLeftovers(found, root, log);
  }
  return found;
}

export function splitFolders<Handle extends FilesHandle, Part>(
  { keyIndexes, folders }: FolderHandle<Handle>,
  scan: ScanRequest,
  count: number,
  split: (handle: Handle, scan: ScanRequest, count: number) => Part[],
): FolderPart<Part>[] {
  const tests = scan.predicates.flatMap((predicate) => {
    const key = keyIndexes[scan.positions[predicate.column]];
    return key < 0 ? [] : [{ key, passes: testFor(predicate, scan.fields[predicate.column].type) }];
  });
  const kept = folders.filter(({ values }) => tests.every(({ key, passes }) => passes(values[key])));
  const sizeOf = (some: typeof folders): number => totalSize(some.flatMap((folder) => filesOf(folder.handle)));
  const [inner, keptBytes] = [storedScan(scan, keyIndexes), sizeOf(kept)];
  const shares = kept.flatMap((folder) => {
    const bytes = sizeOf([folder]);
    const pieces = Math.max(1, Math.ceil((count * bytes) / Math.max(keptBytes, 1)));
    const parts = split(folder.handle, inner, pieces);
    return parts.map((part) => ({ part, values: folder.values, bytes: bytes / pieces }));
  });
  const skippedBytes = (sizeOf(folders) - keptBytes) / count;
  return dealOut(shares, count, ({ bytes }) => bytes).map((run) => ({ keyIndexes, shares: run, skippedBytes }));
}

function filesOf(handle: FilesHandle): readonly FileInfo[] {
  return 'files' in handle ? handle.files : handle;
}

/** A handle for each run of files in one folder. */
export function byFolder<Handle extends FilesHandle>(handle: Handle): Handle[] {
  const runs: FileInfo[][] = [];
  for (const file of filesOf(handle)) {
    const run = runs.at(-1);
    if (run && dirname(run[0].path) === dirname(file.path)) run.push(file);
    else runs.push([file]);
  }
  return runs.map((files) => ('files' in handle ? { ...(handle as object), files } : files) as FilesHandle as Handle);
}

/** The part of a scan that the files answer. */
function storedScan({ fields, positions, predicates }: ScanRequest, keyIndexes: KeyIndexes): ScanRequest {
  const columns = [...positions.keys()].filter((column) => keyIndexes[positions[column]] < 0);
  return {
    fields: columns.map((column) => fields[column]),
    positions: columns.map((column) => positions[column]),
    predicates: predicates
      .map((predicate) => ({ ...predicate, column: columns.indexOf(predicate.column) }))
      .filter(({ column }) => column >= 0),
  };
}

function testFor(predicate: Predicate, type: DataType): (value: Datum) => boolean {
  const order = datumOrder(type);
  return (value) => {
    if (value === null) return predicate.test === 'isnull';
    if ('values' in predicate) return predicate.values.some((wanted) => order(value, wanted) === 0);
    if (!('value' in predicate)) return predicate.test === 'isnotnull';
    const sign = order(value, predicate.value);
    return sign === 0 ? predicate.test.endsWith('=') : sign < 0 === predicate.test.startsWith('<');
  };
}

export async function* readFolders<Part>(
  source: Pick<Source<unknown, Part>, 'read'>,
  { keyIndexes, shares, skippedBytes }: FolderPart<Part>,
  scan: ScanRequest,
  context: ReadContext,
): AsyncGenerator<Batch> {
  context.advance(skippedBytes);
  const inner = storedScan(scan, keyIndexes);
  const keys = scan.positions.map((position) => keyIndexes[position]);
  for (const { part, values } of shares) {
    for await (const { length, columns } of source.read(part, inner, context)) {
      if (length === 0) {
        yield { length, columns: [] };
        continue;
      }
      let next = 0;
      const columnOf = (key: number, at: number): Vector =>
        key < 0 ? columns[next++] : repeated(scan.fields[at].type, values[key], length);
      yield { length, columns: keys.map(columnOf) };
    }
  }
}

function repeated(type: DataType, value: Datum, length: number): Vector {
  return value === null ? nullVector(type, length) : take(vectorOf(type, [value]), new Int32Array(length));
}
