// Says why a column that looks like numbers or dates is read as text, which would otherwise sort and compare as that unseen.
import { decodeText } from '../../src/compute/bytes.js';
import { quoted } from '../../src/errors.js';
import { ALL_TEXT } from './classify.js';

/** How many values are looked at from the first that makes a column text. */
const WITNESSES = 32;
/** Longer text is not looked into. */
const MAX_BYTES = 80;
/** Such as `$1,234.50`, `12 %`, `(17.25)` and `17.25-`. */
const DECORATED = /^[-+(]?(?:\p{Sc}\s?-?\d[\d.,]*\)?|\d[\d.,]*\s?[\p{Sc}%]\)?|\d[\d,]*[.,]\d+[-)])$/u;
/** Leading zeros and the plus of a telephone number are kept on purpose. */
const CODE = /^(?:0|\+)\d+$/;

/** Watches the values of one column in one range. */
export class MisfitFinder {
  /** How many values came before the first that made the column text. */
  before = 0;
  private first = '';
  private seen = 0;
  private fitting = 0;
  private decorated = 0;

  get isDone(): boolean {
    return this.seen >= WITNESSES;
  }

  /** The value that made the column text, if at least half of those seen would not have. Otherwise it is empty. */
  get misfit(): string {
    const isRare = this.before + 2 * this.fitting >= this.seen;
    return (isRare || 2 * this.decorated > this.seen) && !CODE.test(this.first) ? this.first : '';
  }

  /** `classes` are the value's own. Call it for each value from the first that makes the column text. */
  add(bytes: Uint8Array, start: number, end: number, classes: number): void {
    if (classes === 0) return;
    const text = decodeText(bytes, start, Math.min(end, start + MAX_BYTES));
    if (this.seen++ === 0) this.first = text;
    else if ((classes & ALL_TEXT) !== ALL_TEXT) this.fitting++;
    if (DECORATED.test(text)) this.decorated++;
  }
}

/** Completes "it is read as text, since". */
export function explainMisfit(value: string, column: string, header: boolean): string {
  if (DECORATED.test(value))
    return `values such as ${quoted(value)} are not plain numbers. Use regexp_replace and a cast to make them so.`;
  if (value.replace('\ufeff', '') === column)
    return 'the header comes again among the rows. Remove it, or give a schema and the mode DROPMALFORMED.';
  const above = header ? 'skipRows' : 'header';
  return (
    `${quoted(value)} is unlike its other values. If that stands for null, set the option nullValue. ` +
    `If its row is not data, set the option ${above}, or give a schema and the mode DROPMALFORMED.`
  );
}
