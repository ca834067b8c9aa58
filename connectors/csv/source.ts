import { errorAt, quoted } from '../../src/errors.js';
import type { OpenContext, Source, Table } from '../../src/plan/connector.js';
import { type Field, INT, STRING } from '../../src/types/data-type.js';
import { corruptRecordField } from '../files/bad-rows.js';
import { describeFiles, listFiles, totalSize } from '../files/list-files.js';
import { noticeDetected } from '../files/notice.js';
import { isSplittable, textSize } from '../files/text-file.js';
import { allNames, checkHeaders, fieldsByName, type FileHead, namesForSchema } from './header.js';
import { inferTypes, readClasses } from './infer.js';
import { readHead } from './read-head.js';
import { type ReadOptions, readOptions } from './read-options.js';
import { readRows } from './read-rows.js';
import { withSampledSpellings } from './sample-spellings.js';
import { describeSpellings } from './settle-spellings.js';
import { type Handle, type Part, type Reading, splitFiles } from './split.js';

export const csvSource: Source<Handle, Part> = {
  async open({ paths, options: given, fields: schema }, context) {
    const options = readOptions(given);
    const typed = schema && dataFields(schema, options);
    const listed = await listFiles(paths);
    context.expect(totalSize(listed));
    const heads: FileHead[] = [];
    for (const info of listed) {
      const head = await readHead(info, heads.length, options, typed);
      if (head) heads.push(head);
    }
    if (heads.length === 0 && !typed)
      throw errorAt('INVALID_SCHEMA', { file: listed[0].path }, 'the file is empty. Give a schema to read it.');
    const names = typed ? namesForSchema(typed, heads, options.header) : allNames(heads);
    if (options.header) checkHeaders(heads, typed ? names : heads[0].names);
    const bytes = totalSize(heads);
    const tableOf = (handle: Handle): Table<Handle> => ({
      format: 'csv',
      label: describeFiles(listed),
      fields: handle.fields,
      bytes,
      expansion: heads.reduce((total, file) => total + textSize(file), 0) / Math.max(bytes, 1),
      maxParts: heads.some(isSplittable) ? bytes : heads.length,
      handle,
    });
    // Said before inference, whose errors it may explain.
    noticeDetected(heads);
    let files: readonly FileHead[] = typed ? withSampledSpellings(heads, typed, names, options) : heads;
    let fields = schema ?? names.map((name): Field => ({ name, type: STRING, nullable: true }));
    if (options.inferSchema && !schema)
      [files, fields] = await infer(
        tableOf({ files, fields, names, options, corruptColumn: -1, inferring: true }),
        context,
      );
    noticeSpellings(files);
    const reading = readingOf(fields, names, options, schema !== undefined);
    checkCorruptColumn(reading, files);
    return tableOf({ ...reading, files });
  },

  split: (handle, _, count) => splitFiles(handle, count),

  async *read(part, scan, context) {
    if (part.inferring) yield* readClasses(part, context);
    else if (part.options.mode === 'FAILFAST') yield* readRows(part, scan, context);
    else yield* (await import('./read-leniently.js')).readLeniently(part, scan, context);
  },
};

async function infer(table: Table<Handle>, context: OpenContext): Promise<[readonly FileHead[], Field[]]> {
  const { files, names, options } = table.handle;
  const fields: Field[] = [
    { name: 'classes', type: INT, nullable: false },
    { name: 'misfit', type: STRING, nullable: false },
  ];
  const batches = await context.collect({ ...table, fields });
  const inferred = inferTypes(batches, files, names, options);
  return [inferred.files, table.fields.map((field, index) => ({ ...field, type: inferred.types[index] }))];
}

export function noticeSpellings(files: readonly FileHead[]): void {
  noticeDetected(
    files.map(({ path, spellings }) => ({ path, detected: spellings ? describeSpellings(spellings) : [] })),
  );
}

/** A schema without the column that keeps bad rows. */
export function dataFields(schema: readonly Field[], options: ReadOptions): Field[] {
  const corrupt = corruptRecordField(options, schema);
  return schema.filter((field) => field !== corrupt);
}

/** `names` says what the files call the fields, but for the column that keeps bad rows. That is added if it is missing. */
export function readingOf(
  fields: readonly Field[],
  names: readonly string[],
  options: ReadOptions,
  isSchema: boolean,
): Reading {
  const corrupt = corruptRecordField(options, isSchema ? fields : undefined);
  const all = corrupt && !fields.includes(corrupt) ? [...fields, corrupt] : fields;
  const corruptColumn = corrupt ? all.indexOf(corrupt) : -1;
  return {
    options,
    fields: options.mode === 'PERMISSIVE' ? all.map((field) => ({ ...field, nullable: true })) : all,
    names: corrupt ? [...names.slice(0, corruptColumn), corrupt.name, ...names.slice(corruptColumn)] : names,
    corruptColumn,
    inferring: false,
  };
}

function checkCorruptColumn({ names, corruptColumn }: Reading, files: readonly FileHead[]): void {
  const clash = corruptColumn >= 0 && files.find((file) => fieldsByName(file, [names[corruptColumn]])[0] >= 0);
  if (!clash) return;
  const problem = `the file has a column ${quoted(names[corruptColumn])}. Choose another columnNameOfCorruptRecord.`;
  throw errorAt('SCHEMA_CONFLICT', { file: clash.path }, problem);
}
