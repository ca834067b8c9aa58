// Divides files among tasks by size. Plain UTF-8 can be cut at any row; other files cannot be cut.
import type { Field } from '../../src/types/data-type.js';
import { dealOut } from '../files/deal-out.js';
import { isSplittable, type TextRange, textSize } from '../files/text-file.js';
import type { FileHead } from './header.js';
import type { ReadOptions } from './read-options.js';
import { findRowStart } from './row-start.js';

/** What all the tasks of a scan need to know. */
export interface Reading {
  readonly options: ReadOptions;
  /** The table's columns, and what the files call each. */
  readonly fields: readonly Field[];
  readonly names: readonly string[];
  /** The position of the column that keeps bad rows, or -1. */
  readonly corruptColumn: number;
  /** When set, a scan gives the classes of each column's values instead of the rows. */
  readonly inferring: boolean;
}

export type Handle = Reading & { readonly files: readonly FileHead[] };
export type Part = Reading & { readonly ranges: readonly TextRange<FileHead>[] };

export function splitFiles({ files, ...reading }: Handle, count: number): Part[] {
  // A sample is the start of each file, so that types do not depend on the number of threads.
  const mayCut = !reading.inferring || reading.options.samplingRatio === 1;
  const share = files.reduce((total, file) => total + textSize(file), 0) / count;
  const ranges: TextRange<FileHead>[] = [];
  let before = 0;
  for (const file of files) {
    let start = file.dataStart;
    for (
      let cut = Math.floor(before / share) + 1;
      mayCut && isSplittable(file) && cut < count && cut * share < before + file.size;
      cut++
    ) {
      const end = findRowStart(file, file.dialect, start, Math.floor(cut * share - before));
      ranges.push({ file, start, end });
      start = end;
    }
    ranges.push({ file, start, end: file.size });
    before += textSize(file);
  }
  const sizeOf = ({ file, start, end }: TextRange): number =>
    isSplittable(file) ? Math.max(0, end - start) : textSize(file);
  return dealOut(ranges, count, sizeOf).map((own) => ({ ...reading, ranges: own }));
}
