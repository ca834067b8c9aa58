// What all file formats share when writing: Spark's modes, a file for each partition, and `_SUCCESS`.
import { randomUUID } from 'node:crypto';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { BatchWriter } from '../../src/compute/batch-writer.js';
import type { Batch } from '../../src/compute/batch.js';
import { errorAt, quoted, SluiceError } from '../../src/errors.js';
import { choice, type Option, takeOptions } from '../../src/options.js';
import type { Options, Sink } from '../../src/plan/connector.js';
import type { Settings } from '../../src/settings.js';
import { withFile } from '../../src/storage/io-error.js';
import { type Field, sameName } from '../../src/types/data-type.js';
import { type PartitionLayout, partitionLayout } from '../partitions/layout.js';
import { checkSameLayout, planMerge } from '../partitions/merge.js';
import { OutputFile } from './output-file.js';
import { refuseLosingInput, refuseUnsafeOverwrite } from './overwrite-guard.js';
import { isThere } from './publication.js';
import { Recovery } from './recovery.js';
import { canBeRenamed, keepMode, replaceContents } from './replace-folder.js';
import { recoveredOutputPath, Staging } from './staging.js';

export interface Encoder {
  write(batch: Batch): void;
  finish(): void;
}

export interface FileFormat<Config> {
  readonly options: Readonly<Record<string, Option<unknown>>>;
  /** Checks the options and the columns. The result is plain data. */
  configure(options: Options, fields: readonly Field[]): Config;
  extension(config: Config): string;
  /** Throws for rows that the encoder would refuse: for a caller that must know before it encodes them. */
  checkRows?(batch: Batch, config: Config): void;
  encoder(file: OutputFile, fields: readonly Field[], config: Config, settings: Settings): Promise<Encoder>;
}

interface Handle<Config> {
  readonly folder: string;
  /** In every file's name, so that appending never replaces a file. */
  readonly writeId: string;
  readonly layout: PartitionLayout;
  readonly config: Config;
}

export function fileSink<Config>(format: FileFormat<Config>): Sink<Handle<Config>> {
  return {
    begin({ path, mode, options: given, partitionBy = [] }, fields, settings, filesRead = () => []) {
      checkColumns(fields);
      const layout = partitionLayout(fields, partitionBy);
      const [{ partitionOverwriteMode }, options] = takeOptions('A write', given, {
        partitionOverwriteMode: { ...choice('static', 'dynamic'), fallback: settings.partitionOverwriteMode },
      });
      const config = format.configure(options, layout.stored.fields);
      const target = recoveredOutputPath(path);
      const byPartition = mode === 'overwrite' && partitionOverwriteMode === 'dynamic' && partitionBy.length > 0;
      const merges = mode === 'append' || byPartition;
      const names = layout.keys.fields.map(({ name }) => name);
      const existing = (): ReturnType<typeof statSync> =>
        withFile(target, () => statSync(target, { throwIfNoEntry: false }));
      const checkTarget = (): void => {
        if (!existing()) return;
        if (merges && existing()?.isDirectory()) return checkSameLayout(target, names);
        if (mode === 'overwrite') return refuseUnsafeOverwrite(target);
        throw errorAt(
          'PATH_ALREADY_EXISTS',
          { file: target },
          "this exists already. To replace it, write with mode('overwrite'), or give sluice sql --overwrite.",
        );
      };
      if (mode === 'ignore' && existing()) return undefined;
      checkTarget();
      if (mode === 'overwrite' && !byPartition && existing()) refuseLosingInput(target, filesRead());
      // Inside the target if it is to stay, since it may be a file system of its own, or all that the user can write to.
      const parent = existing()?.isDirectory() && (merges || !canBeRenamed(target)) ? target : dirname(target);
      const staging = new Staging(parent);
      const name = relative(parent, target);
      const folder = join(staging.folder, name);
      return {
        handle: { folder, writeId: randomUUID(), layout, config },
        commit() {
          new Recovery().settle(target);
          checkTarget();
          withFile(target, () => mkdirSync(folder, { recursive: true }));
          withFile(target, () => writeFileSync(join(folder, '_SUCCESS'), ''));
          if (existing()?.isDirectory()) {
            if (merges)
              return staging.publish(planMerge(staging.folder, parent, name, layout.keys.fields, byPartition));
            if (parent === target) return staging.publish(replaceContents(folder, target));
            keepMode(folder, target);
          }
          staging.publish({ removed: isThere(target) ? [name] : [], added: [name] });
        },
        abort: () => staging.discard(),
        explain: (error) => staging.explain(error),
      };
    },

    async writer({ folder, writeId, layout, config }, partition, settings) {
      const name = `part-${String(partition).padStart(5, '0')}-${writeId}${format.extension(config)}`;
      const open = async (inside: string, evenIfEmpty: boolean): Promise<BatchWriter> => {
        const file = new OutputFile(join(inside, name));
        const encoder = await format.encoder(file, layout.stored.fields, config, settings);
        let wanted = evenIfEmpty;
        return {
          write(batch) {
            wanted = true;
            encoder.write(batch);
          },
          finish() {
            if (wanted) encoder.finish();
            file.finish();
          },
          close: () => file.close(),
        };
      };
      withFile(folder, () => mkdirSync(folder, { recursive: true }));
      // The first partition makes a file even with no rows, so that an empty result keeps its schema.
      if (layout.keys.fields.length === 0) return open(folder, partition === 0);
      const { PartitionWriter } = await import('../partitions/writer.js');
      return new PartitionWriter(folder, layout, settings, (inside) => open(inside, false));
    },
  };
}

export function checkColumns(fields: readonly Field[]): void {
  if (fields.length === 0) throw new SluiceError('INVALID_SCHEMA', 'A frame with no columns cannot be written.');
  checkNames(fields);
}

function checkNames(fields: readonly Field[]): void {
  fields.forEach(({ name, type }, index) => {
    if (type.kind === 'struct') checkNames(type.fields);
    if (fields.findIndex((other) => sameName(other.name, name)) === index) return;
    const problem = `A file cannot hold two columns called ${quoted(name)}. Rename or drop one.`;
    throw new SluiceError('INVALID_SCHEMA', problem, { place: { column: name } });
  });
}
