// Streams into a folder of files, exactly once.
import { resolve } from 'node:path';
import type { Batch } from '../../src/compute/batch.js';
import { SluiceError } from '../../src/errors.js';
import { duration, type Option, parseOptions } from '../../src/options.js';
import type { StreamSink } from '../../src/plan/stream-connector.js';
import { checkColumns } from '../files/file-sink.js';
import { outputPath } from '../files/staging.js';
import { FILE_FORMATS, type FormatName } from './formats.js';
import { RollingWriter } from './rolling-writer.js';
import { splitOptions } from './split-options.js';

const rollBytes: Option<number> = {
  fallback: 64 << 20,
  expected: 'a size such as 512k, 64m or 1g',
  parse(text) {
    const match = /^(\d+)([kmg]?)b?$/i.exec(text);
    return match ? Number(match[1]) * 1024 ** ['', 'k', 'm', 'g'].indexOf(match[2].toLowerCase()) : undefined;
  },
};

const ROLL_OPTIONS = { rollInterval: duration(60e6), rollBytes };

function folderSink(name: FormatName): StreamSink {
  return {
    plan({ path, options: given }, fields, mode) {
      if (mode !== 'append') {
        const remedy = 'Use append mode, with a watermark if the query aggregates, or write with foreachBatch.';
        throw new SluiceError(
          'UNSUPPORTED_ON_STREAM',
          `Files cannot be written in ${mode} mode, since they never change. ${remedy}`,
        );
      }
      if (path === undefined || path === '')
        throw new SluiceError('INVALID_ARGUMENT', `Give a folder to write the ${name} files to.`);
      const format = FILE_FORMATS[name];
      const [own, options] = splitOptions(name, given, ROLL_OPTIONS, format.options);
      const roll = parseOptions(name, own, ROLL_OPTIONS);
      checkColumns(fields);
      const config = format.configure(options, fields);
      const destination = {
        folder: outputPath(path),
        rollMillis: roll.rollInterval / 1000,
        rollBytes: roll.rollBytes,
        checkRows: (batch: Batch) => format.checkRows?.(batch, config),
      };
      // The engine's columns may carry more than the stored form has.
      const stored = fields.map(({ name: column, type, nullable }) => ({ name: column, type, nullable }));
      return {
        identity: `${name} ${resolve(path)}`,
        open(context) {
          const recipe = { format: name, options, fields: stored, timeZone: context.settings.timeZone };
          return RollingWriter.open({ ...destination, recipe }, context);
        },
      };
    },
  };
}

export const csvFolderSink: StreamSink = folderSink('csv');
export const jsonFolderSink: StreamSink = folderSink('json');
export const parquetFolderSink: StreamSink = folderSink('parquet');
