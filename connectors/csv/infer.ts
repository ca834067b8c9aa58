// Type inference. Tasks class every value, and a column gets the narrowest type that holds its classes in all files.
import { type Batch, vector } from '../../src/compute/batch.js';
import { Program } from '../../src/compute/codegen/program.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { errorAt } from '../../src/errors.js';
import type { ReadContext } from '../../src/plan/connector.js';
import { type DataType, INT, isNumeric, sqlName, STRING } from '../../src/types/data-type.js';
import { notice } from '../files/notice.js';
import { ALL_TEXT, BEYOND_DOUBLE, classOfType, typesOfClasses, valueClassifier } from './classify.js';
import { emitFieldText } from './decode-column.js';
import type { Dialect } from './dialect.js';
import { bySeparator, fieldsByName, type FileHead } from './header.js';
import { explainMisfit, MisfitFinder } from './misfit.js';
import { readChunks } from './read-chunks.js';
import { DETECT, type ReadOptions } from './read-options.js';
import { dataRows } from './row-shapes.js';
import type { Chunk } from './scanner.js';
import { settleSpellings } from './settle-spellings.js';
import { isTime, type Spelling } from './spelling.js';
import type { Part } from './split.js';

/** Adds the classes of one field of every row to those seen so far. */
type Classifier = (chunk: Chunk, rows: Int32Array, field: number, classes: number, finder: MisfitFinder) => number;

function compileClassifier(dialect: Dialect, options: ReadOptions): Classifier {
  const program = new Program();
  program.line('let before = 0;');
  program.block('for (let row = 0; row < rows.length; row++)', () => {
    const { start, end, isNull } = emitFieldText(program, dialect, options, false);
    program.line(`if (${isNull}) continue;`);
    program.line(`const own = ${program.bind(valueClassifier(options))}(bytes, ${start}, ${end});`);
    program.line(`if (((classes |= own) & ${ALL_TEXT}) !== ${ALL_TEXT}) before += own === 0 ? 0 : 1;`);
    program.line(`else if (finder.add(bytes, ${start}, ${end}, own), finder.isDone) break;`);
  });
  program.line('finder.before += before;');
  program.line('return classes;');
  return program.compile('classifyField', '{ bytes, ends }, rows, field, classes, finder');
}

/** An empty batch lets the task be paused or cancelled. */
const NO_ROWS: Batch = { length: 0, columns: [] };

/** Gives one batch for each range: the classes and misfit of each column, and last the number of the range's file. */
export async function* readClasses({ ranges, names, options }: Part, context: ReadContext): AsyncGenerator<Batch> {
  const classifiers: (Classifier | undefined)[] = [];
  // Bad rows are counted when the rows are read.
  const skip = options.mode === 'FAILFAST' ? undefined : (): Batch => NO_ROWS;
  for (const range of ranges) {
    const { file } = range;
    // The rest of a dialect is the same for all files, or plays no part in it.
    const classifyField = (classifiers[file.dialect.trimsStart ? 1 : 0] ??= compileClassifier(file.dialect, options));
    const [positions, classes] = [fieldsByName(file, names), new Int32Array(names.length + 1)];
    const finders = names.map(() => new MisfitFinder());
    const visit = (chunk: Chunk): Batch => {
      const rows = dataRows(chunk, file.names.length, options.skipEmptyRows, skip);
      positions.forEach((field, column) => {
        if (field >= 0 && !finders[column].isDone)
          classes[column] = classifyField(chunk, rows, field, classes[column], finders[column]);
      });
      return NO_ROWS;
    };
    let read = 0;
    const advance = (bytes: number): void => {
      read += bytes;
      context.advance(bytes);
    };
    for await (const batch of readChunks(range, file.dialect, { visit, advance, broken: skip })) {
      yield batch;
      if (
        options.samplingRatio < 1 &&
        read < file.size - range.start &&
        read >= options.samplingRatio * file.size &&
        classes.some((seen) => seen !== 0)
      )
        break;
    }
    classes[names.length] = file.index;
    const misfits = vectorOf(STRING, [...finders.map(({ misfit }) => misfit), '']);
    yield { length: classes.length, columns: [vector(INT, classes.length, classes), misfits] };
  }
}

export interface Inferred {
  readonly types: readonly DataType[];
  /** With their spellings. */
  readonly files: readonly FileHead[];
}

const MAX_WARNINGS = 20;
const ROUNDED =
  'it has fractions, so its integers beyond 2^53 are rounded. To keep them, give a schema with a DECIMAL.';

const misfitIn = ({ columns }: Batch, column: number): string => datumAt(columns[1], column) as string;

/** From the batches of `readClasses`. */
export function inferTypes(
  batches: readonly Batch[],
  files: readonly FileHead[],
  names: readonly string[],
  options: ReadOptions,
): Inferred {
  const classesIn = files.map(() => new Int32Array(names.length));
  for (const { values } of batches.map(({ columns }) => columns[0]))
    for (let column = 0; column < names.length; column++) classesIn[values[names.length]][column] |= values[column];
  const groups = bySeparator(files).map((group) => {
    const classes = names.map((_, column) => group.reduce((seen, { index }) => seen | classesIn[index][column], 0));
    const settled = settleSpellings(classes, group[0].dialect.separator, options.sep !== DETECT);
    return { group, classes, settled, spellings: new Map<string, Spelling>() };
  });
  const warnings: string[] = [];
  const types = names.map((name, column) => {
    const warn = ({ path }: FileHead, problem: string): void =>
      void warnings.push(`Warning: ${errorAt('INVALID_SCHEMA', { file: path, column: name }, problem).message}`);
    const own = groups.filter(({ classes }) => classes[column] !== 0);
    const type =
      typesOfClasses(own.reduce((seen, { settled }) => seen | classOfType(settled[column].type), 0))[0] ?? STRING;
    for (const { group, settled, spellings } of own) {
      const { doubt, spelling } = settled[column];
      if (doubt) warn(group[0], `it is read as text, since ${doubt}`);
      if (spelling && type.kind !== 'string') spellings.set(name.toLowerCase(), spelling);
    }
    const odd = type.kind === 'string' && batches.find((batch) => misfitIn(batch, column) !== '');
    if (odd) {
      const reason = explainMisfit(misfitIn(odd, column), name, options.header);
      warn(files[odd.columns[0].values[names.length]], `it is read as text, since ${reason}`);
    }
    const rounded = type.kind === 'double' && files.find(({ index }) => classesIn[index][column] & BEYOND_DOUBLE);
    if (rounded) warn(rounded, ROUNDED);
    if (type.kind === 'string' && files.length > 1)
      checkAgreement(name, files, ({ index }) => classesIn[index][column]);
    return type;
  });
  warnings.slice(0, MAX_WARNINGS).forEach(notice);
  if (warnings.length > MAX_WARNINGS) notice(`Warning: there are ${warnings.length - MAX_WARNINGS} more such columns.`);
  const spellingsOf = new Map(groups.map(({ group, spellings }) => [group[0].dialect.separator, spellings]));
  return { types, files: files.map((file) => ({ ...file, spellings: spellingsOf.get(file.dialect.separator) })) };
}

/** Says why a column is text when some files have more in it than that. Text holds anything; other types may conflict. */
function checkAgreement(column: string, files: readonly FileHead[], classesOf: (file: FileHead) => number): void {
  const typeOf = (classes: number): DataType | undefined => typesOfClasses(classes).find((type) => type !== undefined);
  const typed = files.filter((file) => classesOf(file) !== 0 && typeOf(classesOf(file)));
  if (typed.length === 0) return;
  const describe = (file: FileHead): string => {
    const [first, second] = typesOfClasses(classesOf(file));
    const type = first ?? second ?? STRING;
    const spelt = isTime(type)
      ? [' with the month first', ' with the day first']
      : [' with decimal points', ' with decimal commas'];
    return sqlName(type) + (!first === !second || !(isTime(type) || isNumeric(type)) ? '' : spelt[first ? 0 : 1]);
  };
  const problem = (a: FileHead, b: FileHead): string => `it is ${describe(a)} here, but ${describe(b)} in ${b.path}.`;
  const text = files.find((file) => !typeOf(classesOf(file)));
  if (text) {
    const { message } = errorAt('SCHEMA_CONFLICT', { file: typed[0].path, column }, problem(typed[0], text));
    return notice(`Warning: ${message} It is read as text.`);
  }
  const kinds = [...new Map(typed.map((file) => [classesOf(file), file])).values()];
  for (const a of kinds) {
    const b = kinds.find((other) => !typeOf(classesOf(a) | classesOf(other)));
    if (b)
      throw errorAt(
        'SCHEMA_CONFLICT',
        { file: a.path, column },
        `${problem(a, b)} Read the files apart, or give a schema in which it is a STRING.`,
      );
  }
}
