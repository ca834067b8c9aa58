// The Ratcliff-Obershelp measure, with the same choices among equal runs as Python's `difflib.SequenceMatcher`.

/** A stretch of each text, from its start up to but not including its end. */
interface Region {
  readonly aStart: number;
  readonly aEnd: number;
  readonly bStart: number;
  readonly bEnd: number;
}

/** Characters that both texts have in a row, from `a` in one and from `b` in the other. */
interface Run {
  readonly a: number;
  readonly b: number;
  readonly length: number;
}

/** From this length on, difflib starts no run at a character that makes up more than about 1% of the second text. */
const LONG_TEXT = 200;

function positionsOfRareCharacters(text: readonly string[]): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  for (const [at, character] of text.entries()) {
    const known = positions.get(character);
    if (known) known.push(at);
    else positions.set(character, [at]);
  }
  const most = text.length < LONG_TEXT ? Infinity : Math.floor(text.length / 100) + 1;
  return new Map([...positions].filter(([, found]) => found.length <= most));
}

/** Of runs that are equally long, the one that starts first in `a`, and then first in `b`. */
function longestRun(a: readonly string[], positionsInB: Map<string, number[]>, region: Region): Run {
  let best: Run = { a: region.aStart, b: region.bStart, length: 0 };
  let lengthsByEnd = new Map<number, number>();
  for (let i = region.aStart; i < region.aEnd; i++) {
    const before = lengthsByEnd;
    lengthsByEnd = new Map();
    for (const j of positionsInB.get(a[i]) ?? []) {
      if (j < region.bStart || j >= region.bEnd) continue;
      const length = (before.get(j - 1) ?? 0) + 1;
      lengthsByEnd.set(j, length);
      if (length > best.length) best = { a: i + 1 - length, b: j + 1 - length, length };
    }
  }
  return best;
}

/** Takes in the common characters on either side of a run. */
function extended(run: Run, a: readonly string[], b: readonly string[], region: Region): Run {
  let { a: i, b: j, length } = run;
  while (i > region.aStart && j > region.bStart && a[i - 1] === b[j - 1]) [i, j, length] = [i - 1, j - 1, length + 1];
  while (i + length < region.aEnd && j + length < region.bEnd && a[i + length] === b[j + length]) length++;
  return { a: i, b: j, length };
}

/** From 0 to 1: the score that `difflib.get_close_matches(wanted, [candidate])` goes by. It is not symmetric. */
export function similarity(wanted: string, candidate: string): number {
  const [a, b] = [Array.from(candidate), Array.from(wanted)];
  const positionsInB = positionsOfRareCharacters(b);
  const regions: Region[] = [{ aStart: 0, aEnd: a.length, bStart: 0, bEnd: b.length }];
  let matched = 0;
  for (let region = regions.pop(); region; region = regions.pop()) {
    const run = extended(longestRun(a, positionsInB, region), a, b, region);
    if (run.length === 0) continue;
    matched += run.length;
    regions.push(
      { ...region, aEnd: run.a, bEnd: run.b },
      { ...region, aStart: run.a + run.length, bStart: run.b + run.length },
    );
  }
  return a.length + b.length === 0 ? 1 : (2 * matched) / (a.length + b.length);
}
