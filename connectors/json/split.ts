// Divides files among tasks by size. Only plain JSON Lines can be cut, at any line break, since no string holds one.
import { dealOut } from '../files/deal-out.js';
import { bytesOf, isSplittable, plainPieces, type TextRange, textSize } from '../files/text-file.js';
import type { JsonFile } from './layout.js';
import { isLineBreak } from './tokens.js';

const SEARCH_BYTES = 16 << 10;

export function canCut(file: JsonFile): boolean {
  return file.byLine && isSplittable(file);
}

export function wholeRange(file: JsonFile): TextRange<JsonFile> {
  return { file, start: file.textStart, end: file.size };
}

export function splitFiles(files: readonly JsonFile[], count: number): TextRange<JsonFile>[][] {
  const share = Math.ceil(files.reduce((total, file) => total + textSize(file), 0) / count);
  const ranges: TextRange<JsonFile>[] = [];
  let before = 0;
  for (const file of files) {
    let { start } = wholeRange(file);
    for (let cut = share - (before % share); canCut(file) && cut < file.size; cut += share) {
      if (cut <= start) continue;
      const end = lineStartAfter(file, cut);
      ranges.push({ file, start, end });
      start = end;
    }
    ranges.push({ file, start, end: file.size });
    before += textSize(file);
  }
  return dealOut(ranges, count, ({ file, start, end }) => (canCut(file) ? end - start : textSize(file)));
}

function lineStartAfter(file: JsonFile, position: number): number {
  for (const piece of plainPieces({ file, start: position, end: file.size }, () => SEARCH_BYTES)) {
    const found = bytesOf(piece).findIndex(isLineBreak);
    if (found >= 0) return position + found + 1;
    position += piece.length;
  }
  return position;
}
