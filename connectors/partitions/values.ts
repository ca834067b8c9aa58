// The values of partition columns: their type, judged as Spark does unless that would change one, and their parsing.
import { encodeText } from '../../src/compute/bytes.js';
import { type Datum, toDatum } from '../../src/compute/datum.js';
import { parserFor } from '../../src/compute/text/parse.js';
import type { Zone } from '../../src/compute/time/zone.js';
import * as types from '../../src/types/data-type.js';

const WHOLE = /^(0|-?[1-9]\d*)$/;
const FRACTION = /^(-?(0|[1-9]\d*)\.\d+([eE][+-]?\d+)?|NaN|-?Infinity)$/;
const DAY = /^\d{4}-\d\d-\d\d$/;
const DAY_OR_TIME = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{1,6})?)?$/;

/** The digits of any BIGINT, as Spark counts them. */
const BIGINT_DIGITS = 20;

/** `undefined` if the text spells no value of the type. */
export function parseValue(text: string, type: types.DataType, zone: Zone): Datum | undefined {
  if (type.kind === 'string') return text;
  const bytes = encodeText(text);
  const value = parserFor(type, zone)(bytes, 0, bytes.length);
  return value === undefined ? undefined : toDatum(value, type);
}

/** `texts` are distinct. A type that would make two of them one, as `1.1` and `1.10`, is passed over. */
export function inferType(texts: readonly string[], zone: Zone): types.DataType {
  const holdsAll = (type: types.DataType): boolean => {
    const values = new Set(texts.map((text) => parseValue(text, type, zone)));
    return !values.has(undefined) && values.size === texts.length;
  };
  return candidates(texts, zone).find(holdsAll) ?? types.STRING;
}

function candidates(texts: readonly string[], zone: Zone): types.DataType[] {
  const all = (pattern: RegExp): boolean => texts.every((text) => pattern.test(text));
  const fits = (text: string, type: types.DataType): boolean => parseValue(text, type, zone) !== undefined;
  if (texts.length === 0) return [];
  if (all(WHOLE)) {
    const digitsOf = (text: string): number =>
      fits(text, types.BIGINT) && !fits(text, types.INT) ? BIGINT_DIGITS : text.replace('-', '').length;
    const digits = texts.reduce((most, text) => Math.max(most, digitsOf(text)), 0);
    return [types.INT, types.BIGINT, types.decimal(Math.min(digits, types.MAX_PRECISION), 0)];
  }
  if (texts.every((text) => (WHOLE.test(text) ? fits(text, types.INT) : isDouble(text)))) return [types.DOUBLE];
  return all(DAY) ? [types.DATE] : all(DAY_OR_TIME) ? [types.TIMESTAMP] : [];
}

/** Whether a double has all the digits of the text. */
function isDouble(text: string): boolean {
  if (!FRACTION.test(text)) return false;
  const digits = (spelling: string): string => spelling.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  const [given, value] = [digits(text), Number(text)];
  return given === '' || given === digits(value.toExponential(Math.min(given.length, 100) - 1));
}
