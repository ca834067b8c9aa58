// With a given schema no pass is made over the data, so the spelling of numbers and dates is told from the first rows.
import { encodeText } from '../../src/compute/bytes.js';
import { errorAt } from '../../src/errors.js';
import { type DataType, type Field, isIntegral, isNumeric } from '../../src/types/data-type.js';
import { typesOfClasses, valueClassifier } from './classify.js';
import { bySeparator, fieldsByName, type FileHead } from './header.js';
import { DETECT, type ReadOptions } from './read-options.js';
import { settleSpellings } from './settle-spellings.js';
import { isTime, type Spelling } from './spelling.js';

/** Integers and ISO times, which show nothing. */
const NEUTRAL = /^-?\d*$|^\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d:\d\d)?$/;

const kindOf = (type: DataType | undefined): string | undefined =>
  type && (isNumeric(type) ? 'number' : isTime(type) ? 'time' : undefined);

/** `names` says what the files call the fields. It uses up the files' first values. */
export function withSampledSpellings(
  files: readonly FileHead[],
  fields: readonly Field[],
  names: readonly string[],
  options: ReadOptions,
): FileHead[] {
  const classify = valueClassifier(options);
  const kinds = fields.map(({ type }) => kindOf(type));
  const classesOf = (value: string, kind: string): number => {
    if (NEUTRAL.test(value) || value === options.nullValue) return 0;
    const bytes = encodeText(value);
    const classes = classify(bytes, 0, bytes.length);
    // A value of another kind is a bad row, which is dealt with when it is read.
    return typesOfClasses(classes).some((type) => kindOf(type) === kind) ? classes : 0;
  };
  const spellingsOf = new Map<number, Map<string, Spelling>>();
  for (const group of bySeparator(files)) {
    const classes = fields.map(() => 0);
    for (const file of group) {
      fieldsByName(file, names).forEach((field, column) => {
        const kind = kinds[column];
        if (kind && field >= 0)
          for (const row of file.firstValues ?? []) classes[column] |= classesOf(row.at(field) ?? '', kind);
      });
    }
    const [{ path, dialect }] = group;
    const spellings = new Map<string, Spelling>();
    settleSpellings(classes, dialect.separator, options.sep !== DETECT).forEach(({ spelling, doubt }, column) => {
      if (doubt)
        throw errorAt('INVALID_OPTION', { file: path, column: fields[column].name }, `in the first rows, ${doubt}`);
      // An integer with a mark fails by itself, so its column can keep the fast parser.
      if (spelling === 'eitherMark' && isIntegral(fields[column].type)) return;
      const isOfNumbers = spelling === 'point' || spelling === 'comma' || spelling === 'eitherMark';
      if (spelling && kinds[column] === (isOfNumbers ? 'number' : 'time'))
        spellings.set(names[column].toLowerCase(), spelling);
    });
    spellingsOf.set(dialect.separator, spellings);
  }
  return files.map((file) => ({ ...file, firstValues: undefined, spellings: spellingsOf.get(file.dialect.separator) }));
}
