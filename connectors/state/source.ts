// One table of a checkpoint's state, as of its last committed epoch.

import { resolve } from 'node:path';
import { type Batch, byteSize } from '../../src/compute/batch.js';
import { errorAt, quoted, SluiceError, suggest } from '../../src/errors.js';
import { parseOptions, text } from '../../src/options.js';
import type { Source } from '../../src/plan/connector.js';
import { inspectCheckpoint } from '../../src/storage/checkpoint.js';
import { currentRows } from '../../src/storage/state-log.js';
import { memorySource } from '../memory/source.js';

export const stateSource: Source<Batch, Batch> = {
  ...memorySource,
  open({ format, paths, options, fields }) {
    if (paths.length !== 1 || fields)
      throw new SluiceError('INVALID_ARGUMENT', `${format} takes one checkpoint folder, and no schema.`);
    const { table: name } = parseOptions(format, options, { table: text('') });
    const {
      query: { tables },
      changes,
    } = inspectCheckpoint(resolve(paths[0]));
    const table = name === '' && tables.length === 1 ? tables[0] : tables.find((other) => other.name === name);
    if (!table) {
      const problem =
        name === '' ? 'name one of its state tables, with the option table.' : `it has no state table ${quoted(name)}.`;
      throw errorAt(
        'INVALID_OPTION',
        { file: paths[0] },
        `${problem} ${suggest(
          name,
          tables.map((other) => other.name),
        )}`,
      );
    }
    const rows = currentRows(table, changes);
    return {
      format,
      label: table.name,
      fields: table.fields,
      bytes: byteSize(rows),
      expansion: 1,
      maxParts: rows.length,
      handle: rows,
    };
  },
};
