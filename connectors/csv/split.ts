// Divides files among tasks by size. A plain file can be cut at any row; a gzipped one cannot be cut.
import { dealOut } from '../files/deal-out.js';
import type { Dialect } from './dialect.js';
import { findRowStart } from './row-start.js';
import type { TextFile, TextRange } from './text-stream.js';

/** Typical for CSV. */
const GZIP_RATIO = 5;

export function textSize({ gzipped, size }: TextFile): number {
  return gzipped ? size * GZIP_RATIO : size;
}

export function splitFiles<File extends TextFile & { dataStart: number }>(
  files: readonly File[],
  dialect: Dialect,
  count: number,
): TextRange<File>[][] {
  const share = files.reduce((total, file) => total + textSize(file), 0) / count;
  const ranges: TextRange<File>[] = [];
  let before = 0;
  for (const file of files) {
    let start = file.dataStart;
    for (
      let cut = Math.floor(before / share) + 1;
      !file.gzipped && cut < count && cut * share < before + file.size;
      cut++
    ) {
      const end = findRowStart(file, dialect, start, Math.floor(cut * share - before));
      ranges.push({ file, start, end });
      start = end;
    }
    ranges.push({ file, start, end: file.size });
    before += textSize(file);
  }
  return dealOut(ranges, count, ({ file, start, end }) => (file.gzipped ? textSize(file) : Math.max(0, end - start)));
}
