// Decides, from the classes of their values, how the columns of files with one separator are spelt.
import { type DataType, isIntegral, isNumeric, STRING } from '../../src/types/data-type.js';
import { AMBIGUOUS, LIKE_A_CODE, RESPELT, SHORT_YEAR, typesOfClasses } from './classify.js';
import { COMMA, SEMICOLON } from './dialect.js';
import { isTime, type Spelling } from './spelling.js';

export interface Settled {
  /** STRING also for a column with no values, or with a doubt. */
  readonly type: DataType;
  readonly spelling?: Spelling;
  /** What cannot be decided, and the option that decides it. */
  readonly doubt?: string;
}

const DOUBTS = {
  mark: 'its numbers, such as 1,234 or 1.234, do not show which mark is the decimal one. Set the option decimalMark to "." or ",".',
  order:
    'its dates do not show whether the day or the month comes first. Set the option dateFormat, to d/M/yyyy or M/d/yyyy for example.',
  century:
    'its years have two digits. Set the option dateFormat or timestampFormat, to d/M/yy or d-MMM-yy for example, which reads them as 2000 to 2099.',
};

const DESCRIPTIONS: Readonly<Partial<Record<Spelling, string>>> = {
  point: 'thousands marks (option decimalMark)',
  comma: 'decimal commas (option decimalMark)',
  dayFirst: 'dates with the day first (option dateFormat)',
  monthFirst: 'dates with the month first (option dateFormat)',
  unordered: 'dates that are not ISO 8601 (option dateFormat)',
};

/** The reading, 0 or 1, that the columns of a kind show, if they agree. One that is in doubt is taken to be like them. */
function shownReading(columns: readonly number[], isKind: (type: DataType) => boolean): number | 'none' | 'both' {
  const shown = new Set<number>();
  for (const classes of columns) {
    const [first, second] = typesOfClasses(classes);
    const only = first && second ? undefined : (first ?? second);
    if (only && isKind(only) && !(classes & LIKE_A_CODE && isIntegral(only))) shown.add(first ? 0 : 1);
  }
  return shown.size === 1 ? [...shown][0] : shown.size === 0 ? 'none' : 'both';
}

/** `stated` says whether an option gave the separator. */
export function settleSpellings(columns: readonly number[], separator: number, stated: boolean): Settled[] {
  const [mark, order] = [shownReading(columns, isNumeric), shownReading(columns, isTime)];
  // Semicolons are a sign of decimal commas, though too weak a one to go by.
  const suggestsComma = separator === SEMICOLON && !stated;
  const settleNumber = (classes: number, types: readonly (DataType | undefined)[]): Settled => {
    const isPlain = (classes & RESPELT) === 0;
    let reading = types[0] && types[1] ? mark : types[0] ? 0 : 1;
    if (isPlain && (separator === COMMA || (reading === 'none' && !suggestsComma))) reading = 0;
    if (typeof reading !== 'number' && classes & AMBIGUOUS) return { type: STRING, doubt: DOUBTS.mark };
    const type = types[reading === 1 ? 1 : 0] as DataType;
    if (classes & LIKE_A_CODE && isIntegral(type) && mark !== 1 && separator !== SEMICOLON) return { type: STRING };
    return { type, spelling: reading === 1 ? 'comma' : isPlain ? undefined : 'point' };
  };
  const settleTime = (classes: number, types: readonly (DataType | undefined)[], type: DataType): Settled => {
    if ((classes & RESPELT) === 0) return { type };
    if (classes & SHORT_YEAR) return { type: STRING, doubt: DOUBTS.century };
    const reading = types[0] && types[1] ? order : types[0] ? 0 : 1;
    if (typeof reading === 'number') return { type, spelling: reading === 1 ? 'dayFirst' : 'monthFirst' };
    return classes & AMBIGUOUS ? { type: STRING, doubt: DOUBTS.order } : { type, spelling: 'unordered' };
  };
  return columns.map((classes) => {
    const types = typesOfClasses(classes);
    const type = types[0] ?? types[1] ?? STRING;
    // The first rows of a column may show nothing, and later ones still have marks.
    if (classes === 0 && mark === 1 && separator !== COMMA) return { type, spelling: 'comma' };
    if (classes === 0 && mark !== 0 && suggestsComma) return { type, spelling: 'eitherMark' };
    return isNumeric(type) ? settleNumber(classes, types) : isTime(type) ? settleTime(classes, types, type) : { type };
  });
}

/** For `noticeDetected`. */
export function describeSpellings(spellings: ReadonlyMap<string, Spelling>): string[] {
  return [...new Set(spellings.values())].flatMap((spelling) => DESCRIPTIONS[spelling] ?? []);
}
