// Adds the columns of partition folders to the files of a watched folder.
import { dirname } from 'node:path';
import type { Batch } from '../../src/compute/batch.js';
import { errorAt } from '../../src/errors.js';
import type { ReadContext, ScanRequest } from '../../src/plan/connector.js';
import type { Settings } from '../../src/settings.js';
import { type Field, sameName } from '../../src/types/data-type.js';
import type { FileInfo } from '../files/input-file.js';
import type { Partitioning } from '../partitions/discover.js';
import { describeColumns, sameNames } from '../partitions/folder-name.js';
import { byFolder, type FolderPart, readFolders, splitFolders } from '../partitions/source.js';
import type { FileFitter, WatchedFormat } from './watched-formats.js';

/** Finds the partition columns above some files, with the types that `declared` gives them. */
export type Discovery = (files: readonly FileInfo[], declared: readonly Field[]) => Partitioning;

/** `positions` are those of the scan's columns among the files' columns, followed by the folders'. */
export type WatchedPart<Part> =
  { readonly plain: Part } | { readonly positions: readonly number[]; readonly folders: FolderPart<Part> };

export interface PartitionedSchema {
  readonly fields: readonly Field[];
  /** The columns that the files had, unless the schema was given. */
  readonly sampled: readonly Field[] | undefined;
  /** Unknown while there is no file. */
  readonly keys: readonly Field[] | undefined;
}

interface Layout<Head, Part> {
  readonly keys: readonly Field[];
  readonly stored: readonly Field[];
  readonly fitter: FileFitter<Head, Part>;
}

function indexIn(fields: readonly Field[], { name }: Field): number {
  return fields.findIndex((field) => sameName(field.name, name));
}

export class PartitionedFitter<Head extends FileInfo, Part> implements FileFitter<Head, WatchedPart<Part>> {
  private layout: Layout<Head, Part>;
  private isKnown: boolean;

  constructor(
    private readonly schema: PartitionedSchema,
    private readonly discover: Discovery,
    private readonly fitterOf: (stored: readonly Field[]) => FileFitter<Head, Part>,
  ) {
    [this.layout, this.isKnown] = [this.layoutOf(schema.keys ?? []), schema.keys !== undefined];
  }

  head(file: FileInfo): ReturnType<FileFitter<Head, Part>['head']> {
    const { fields: keys } = this.discover([file], this.schema.fields);
    if (!this.isKnown) [this.layout, this.isKnown] = [this.layoutOf(keys), true];
    const [here, others] = [keys, this.layout.keys].map((some) => some.map(({ name }) => name));
    if (sameNames(here, others)) return this.layout.fitter.head(file);
    const problem = `this is partitioned by ${describeColumns(here)}, but the stream by ${describeColumns(others)}.`;
    const remedy = "Move the file, or set recursiveFileLookup to do without the folders' columns.";
    throw errorAt('SCHEMA_CONFLICT', { file: file.path }, `${problem} ${remedy}`);
  }

  rows(head: Head): number {
    return this.layout.fitter.rows(head);
  }

  split(heads: readonly Head[], scan: ScanRequest, count: number, settings: Settings): WatchedPart<Part>[] {
    const { keys, stored, fitter } = this.layout;
    if (keys.length === 0) return fitter.split(heads, scan, count, settings).map((plain) => ({ plain }));
    const columns = [...stored, ...keys];
    const positions = scan.positions.map((position) => indexIn(columns, this.schema.fields[position]));
    const folders = byFolder(heads).map((handle) => ({
      handle,
      values: this.discover([handle[0]], this.schema.fields).values.get(dirname(handle[0].path)) ?? [],
    }));
    return splitFolders(
      { keyIndexes: columns.map((column) => indexIn(keys, column)), folders },
      { ...scan, positions },
      count,
      (files, inner, pieces) => fitter.split(files, inner, pieces, settings),
    ).map((part) => ({ positions, folders: part }));
  }

  private layoutOf(keys: readonly Field[]): Layout<Head, Part> {
    const stored = this.schema.sampled ?? this.schema.fields.filter((field) => indexIn(keys, field) < 0);
    return { keys, stored, fitter: this.fitterOf(stored) };
  }
}

export function pathsInPart<Part>(format: WatchedFormat<FileInfo, Part>, part: WatchedPart<Part>): string[] {
  return 'plain' in part
    ? format.pathsIn(part.plain)
    : part.folders.shares.flatMap((share) => format.pathsIn(share.part));
}

export function readPart<Part>(
  { source }: WatchedFormat<FileInfo, Part>,
  part: WatchedPart<Part>,
  scan: ScanRequest,
  context: ReadContext,
): AsyncIterable<Batch> | Iterable<Batch> {
  if ('plain' in part) return source.read(part.plain, scan, context);
  return readFolders(source, part.folders, { ...scan, positions: part.positions }, context);
}
