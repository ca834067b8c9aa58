// Reads JSON Lines, JSON arrays, and objects in any other layout.
import { errorAt, quoted, SluiceError } from '../../src/errors.js';
import { flag, parseOptions, text } from '../../src/options.js';
import type { Source, Table } from '../../src/plan/connector.js';
import { type Field, sameName, STRING } from '../../src/types/data-type.js';
import { BAD_ROW_OPTIONS, corruptRecordField, type ParseMode } from '../files/bad-rows.js';
import { describeFiles, listFiles, totalSize } from '../files/list-files.js';
import { notice, noticeDetected } from '../files/notice.js';
import {
  DETECTED_FLAG,
  type OpenedText,
  openText,
  TEXT_READ_OPTIONS,
  type TextRange,
  textSize,
} from '../files/text-file.js';
import { valueEnd } from './cut-rows.js';
import { inferFields } from './infer.js';
import { type JsonFile, withLayout } from './layout.js';
import { readRows, type RowFormat } from './read-rows.js';
import type { Patterns } from './read-scalars.js';
import { readShape, sightingsIn, type Survey } from './read-shape.js';
import { canCut, splitFiles } from '../files/split-lines.js';

export const READ_OPTIONS = {
  ...TEXT_READ_OPTIONS,
  ...BAD_ROW_OPTIONS,
  multiLine: DETECTED_FLAG,
  dateFormat: text(''),
  timestampFormat: text(''),
  prefersDecimal: flag(false),
  primitivesAsString: flag(false),
};

/** A scan gives the rows, or for a survey the shapes of their values. */
type Handle = { readonly files: readonly JsonFile[]; readonly task: RowFormat | Survey };
export type Part = { readonly ranges: readonly TextRange<JsonFile>[]; readonly task: Handle['task'] };

export const jsonSource: Source<Handle, Part> = {
  async open({ paths, options: given, fields: schema }, context) {
    const options = parseOptions('json', given, READ_OPTIONS);
    const { mode, samplingRatio } = options;
    if (options.prefersDecimal && samplingRatio < 1) {
      const problem = 'With samplingRatio, prefersDecimal would round the numbers outside the sample. Leave one out.';
      throw new SluiceError('INVALID_OPTION', problem);
    }
    const listed = await listFiles(paths);
    const bytes = totalSize(listed);
    context.expect(bytes);
    const files: JsonFile[] = [];
    for (const info of listed) {
      const opened = await openText(info, options);
      if (schema && files.length === 0) warnIfNothingMatches(opened, schema);
      files.push(withLayout(opened, options.multiLine));
    }
    noticeDetected(files);
    const survey: Table<Handle> = {
      format: 'json',
      label: describeFiles(listed),
      fields: [{ name: 'shape', type: STRING, nullable: false }],
      bytes,
      expansion: files.reduce((total, file) => total + textSize(file), 0) / Math.max(bytes, 1),
      maxParts: files.some(canCut) ? bytes : files.length,
      handle: { files, task: { mode, samplingRatio } },
    };
    const found = schema ?? inferFields((await context.collect(survey)).flatMap(sightingsIn), options);
    if (found.length === 0)
      throw errorAt(
        'INVALID_SCHEMA',
        { file: listed[0].path },
        'there is no row with a key. Give a schema to read it.',
      );
    const task = rowFormat(found, options);
    return { ...survey, fields: task.fields, handle: { files, task } };
  },

  split: ({ files, task }, _, count) => splitFiles(files, count).map((ranges) => ({ ranges, task })),

  async *read({ ranges, task }, scan, context) {
    if ('fields' in task) yield* readRows(ranges, task, scan, context);
    else for (const range of ranges) yield* readShape(range, task, context.advance);
  },
};

/** Keys are optional, so a schema that is meant for other data would give only nulls, and no error. */
function warnIfNothingMatches({ file, sample }: OpenedText, schema: readonly Field[]): void {
  const start = sample.indexOf('{');
  const end = start < 0 ? -1 : valueEnd(sample, start);
  let keys: string[];
  try {
    keys = Object.keys(JSON.parse(sample.toString('utf8', start, end)) as object);
  } catch {
    // A row that is long or broken tells nothing here.
    return;
  }
  if (keys.length === 0 || keys.some((key) => schema.some(({ name }) => sameName(name, key)))) return;
  notice(`Warning: ${file.path}: the first row has none of the schema's columns, but keys such as ${quoted(keys[0])}.`);
}

export function rowFormat(
  schema: readonly Field[],
  options: { mode: ParseMode; columnNameOfCorruptRecord: string } & Patterns,
): RowFormat {
  const { mode, dateFormat, timestampFormat } = options;
  const corrupt = corruptRecordField(options, schema);
  const all = corrupt && !schema.includes(corrupt) ? [...schema, corrupt] : schema;
  return {
    fields: mode === 'PERMISSIVE' ? all.map((field) => ({ ...field, nullable: true })) : all,
    mode,
    patterns: { dateFormat, timestampFormat },
    corruptAt: corrupt ? all.findIndex(({ name }) => sameName(name, corrupt.name)) : -1,
  };
}
