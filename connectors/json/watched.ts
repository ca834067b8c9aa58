// JSON files in a watched folder.
import { errorAt, quoted, SluiceError } from '../../src/errors.js';
import { parseOptions } from '../../src/options.js';
import type { StreamSource } from '../../src/plan/stream-connector.js';
import { type DataType, sameName } from '../../src/types/data-type.js';
import { openText, textSize } from '../files/text-file.js';
import { folderSource } from '../folder/source.js';
import type { WatchedFormat } from '../folder/watched-formats.js';
import { type JsonFile, withLayout } from './layout.js';
import { readShape, sightingsIn, type Survey } from './read-shape.js';
import type { Shape } from './shape.js';
import { jsonSource, type Part, READ_OPTIONS, rowFormat } from './source.js';
import { wholeRange } from '../files/split-lines.js';

/** Typical for JSON, with the key. */
const BYTES_PER_FIELD = 20;

const watchedJson: WatchedFormat<JsonFile, Part> = {
  name: 'json',
  options: READ_OPTIONS,
  source: jsonSource,

  fitter(given, schema) {
    const options = parseOptions('json', given, READ_OPTIONS);
    const task = rowFormat(schema.fields, options);
    const unfit = task.fields.find(({ nullable }, index) => schema.fields.at(index)?.nullable !== nullable);
    if (unfit) {
      const problem = `With the mode PERMISSIVE, the schema must have the column ${quoted(unfit.name)}, and let it be null.`;
      throw new SluiceError('INVALID_SCHEMA', problem, { place: { column: unfit.name } });
    }
    return {
      async head(info) {
        const file = withLayout(await openText(info, options), options.multiLine);
        if (!schema.given) await refuseNewKeys(file, options, { kind: 'struct', fields: schema.fields });
        return file;
      },
      rows: (file) => textSize(file) / (BYTES_PER_FIELD * schema.fields.length),
      split: (files, scan, count, settings) => jsonSource.split({ files, task }, scan, count, settings),
    };
  },

  pathsIn: ({ ranges }) => ranges.map(({ file }) => file.path),
};

async function refuseNewKeys(file: JsonFile, survey: Survey, rowType: DataType): Promise<void> {
  for await (const batch of readShape(wholeRange(file), survey, () => undefined)) {
    const path = sightingsIn(batch).flatMap(({ shape }) => pathToNewKey(shape, rowType));
    if (path.length === 0) continue;
    const problem = "the key was not in the files that the stream's schema was taken from.";
    const advice = 'Correct or remove the file, or start the query with a schema that fits it.';
    throw errorAt('SCHEMA_CONFLICT', { file: file.path, column: path.join('.') }, `${problem} ${advice}`);
  }
}

/** Empty if the type has every key of the shape. */
function pathToNewKey({ element, members }: Shape, type: DataType): string[] {
  if (type.kind === 'array') return element ? pathToNewKey(element, type.element) : [];
  if (type.kind !== 'struct') return [];
  for (const member of members) {
    const alike = type.fields.filter(({ name }) => sameName(name, member.name));
    const field = alike.find(({ name }) => name === member.name) ?? alike.at(0);
    if (!field || (member.twin && alike.length < 2)) return [member.name];
    const inner = pathToNewKey(member, field.type);
    if (inner.length > 0) return [member.name, ...inner];
  }
  return [];
}

export const jsonFolderSource: StreamSource = folderSource(watchedJson);
