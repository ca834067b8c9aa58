// Divides files among tasks by size. A plain file with a row on each line can be cut at any line break.
import { dealOut } from './deal-out.js';
import { bytesOf, isSplittable, plainPieces, type TextFile, type TextRange, textSize } from './text-file.js';

const SEARCH_BYTES = 16 << 10;
const [LF, CR] = [0x0a, 0x0d];

export interface LinedFile extends TextFile {
  readonly byLine: boolean;
}

export function canCut(file: LinedFile): boolean {
  return file.byLine && isSplittable(file);
}

export function wholeRange<File extends TextFile>(file: File): TextRange<File> {
  return { file, start: file.textStart, end: file.size };
}

export function splitFiles<File extends LinedFile>(files: readonly File[], count: number): TextRange<File>[][] {
  const share = Math.ceil(files.reduce((total, file) => total + textSize(file), 0) / count);
  const ranges: TextRange<File>[] = [];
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

/** Never between a CR and its LF. */
function lineStartAfter(file: TextFile, position: number): number {
  let followsCr = false;
  for (const piece of plainPieces({ file, start: position, end: file.size }, () => SEARCH_BYTES)) {
    for (const byte of bytesOf(piece)) {
      if (byte === LF) return position + 1;
      if (followsCr) return position;
      followsCr = byte === CR;
      position++;
    }
  }
  return position;
}
