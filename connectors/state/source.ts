// One table of a checkpoint's state, as of its last committed epoch.

import { resolve } from 'node:path';
import { errorAt, quoted, SluiceError, suggest } from '../../src/errors.js';
import { parseOptions, text } from '../../src/options.js';
import type { Source } from '../../src/plan/connector.js';
import { Checkpoint, inspectCheckpoint } from '../../src/storage/checkpoint.js';
import { currentRows } from '../../src/storage/state-log.js';
import { memorySource } from '../memory/source.js';

/** Its tables are read as those of a cache are. */
export const stateSource: Source = {
  ...memorySource,
  async open({ format, paths, options, fields }, context) {
    if (paths.length !== 1 || fields)
      throw new SluiceError('INVALID_ARGUMENT', `${format} takes one checkpoint folder, and no schema.`);
    const { table: name } = parseOptions(format, options, { table: text('') });
    const folder = resolve(paths[0]);
    const {
      query: { tables },
      chain,
    } = inspectCheckpoint(folder);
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
    const rows = currentRows(table, new Checkpoint(folder).changes(chain, table.name), context.sort);
    return { ...(await context.keep(rows, table.fields)), label: table.name };
  },
};
