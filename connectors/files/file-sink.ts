// What all file formats share when writing: Spark's modes, a file for each partition, and `_SUCCESS`.
import { randomUUID } from 'node:crypto';
import { statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Batch } from '../../src/compute/batch.js';
import { errorAt, quoted, SluiceError } from '../../src/errors.js';
import type { Option } from '../../src/options.js';
import type { Options, Sink } from '../../src/plan/connector.js';
import type { Settings } from '../../src/settings.js';
import { withFile } from '../../src/storage/io-error.js';
import { type Field, sameName } from '../../src/types/data-type.js';
import { OutputFile } from './output-file.js';
import { outputPath, refuseToReplaceHome, Staging } from './staging.js';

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
  readonly fields: readonly Field[];
  readonly config: Config;
}

export function fileSink<Config>(format: FileFormat<Config>): Sink<Handle<Config>> {
  return {
    begin({ path, mode, options }, fields) {
      checkColumns(fields);
      const config = format.configure(options, fields);
      const target = outputPath(path);
      const existing = (): ReturnType<typeof statSync> =>
        withFile(target, () => statSync(target, { throwIfNoEntry: false }));
      const checkFree = (): void => {
        if (mode === 'overwrite' || !existing() || (mode === 'append' && existing()?.isDirectory())) return;
        throw errorAt(
          'PATH_ALREADY_EXISTS',
          { file: target },
          "this exists already. To replace it, write with mode('overwrite').",
        );
      };
      if (mode === 'ignore' && existing()) return undefined;
      checkFree();
      if (mode === 'overwrite') refuseToReplaceHome(target);
      const staging = new Staging(mode === 'append' && existing() ? target : dirname(target));
      return {
        handle: { folder: staging.folder, writeId: randomUUID(), fields, config },
        commit() {
          checkFree();
          withFile(target, () => writeFileSync(join(staging.folder, '_SUCCESS'), ''));
          if (mode === 'append' && existing()) staging.publishInto(target);
          else staging.publishAs(target);
        },
        abort: () => staging.discard(),
      };
    },

    async writer({ folder, writeId, fields, config }, partition, settings) {
      const name = `part-${String(partition).padStart(5, '0')}-${writeId}${format.extension(config)}`;
      const file = new OutputFile(join(folder, name));
      const encoder = await format.encoder(file, fields, config, settings);
      // The first partition makes a file even with no rows, so that an empty result keeps its schema.
      let wanted = partition === 0;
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
