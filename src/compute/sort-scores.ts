// A score is a double that stands in for a sort key. A row with a lower score sorts earlier, but rows with equal scores
// may differ. One comparison of doubles so settles most questions of order, whatever the types of the keys.
import { isFloating, isNested } from '../types/data-type.js';
import { type Batch, layoutOf } from './batch.js';
import type { Span } from './bytes.js';
import type { Operand } from './codegen/access.js';
import { emit } from './codegen/formula.js';
import { Program } from './codegen/program.js';
import { grown } from './grow.js';
import type { SortColumn } from './sort.js';

/** As many as a double holds exactly. */
const SCORED_BYTES = 6;

/** The result is valid until the next call. */
export function compileScores({ formula, descending, nullsFirst }: SortColumn): (rows: Batch) => Float64Array {
  const program = new Program();
  program.forEachRow(() => {
    const key = emit(program, formula);
    const score = `${descending ? '-' : '+'}(${scoreCode(program, key)})`;
    program.line(`scores[row] = ${key.isNull} ? ${nullsFirst ? '-1' : '1'} / 0 : ${score};`);
  });
  const fill = program.compile<(rows: Batch, scores: Float64Array) => void>('score', '{ columns, length }, scores');
  let scores = new Float64Array(0);
  return (rows) => {
    fill(rows, (scores = grown(scores, rows.length)));
    return scores.subarray(0, rows.length);
  };
}

function scoreCode(program: Program, { type, value }: Operand): string {
  if (isNested(type)) return '0';
  if (isFloating(type)) return `${value} === ${value} ? ${value} : 1 / 0`;
  if (layoutOf(type) === 'bytes') return `${program.bind(leadingBytes)}(${value})`;
  return `typeof ${value} === 'number' ? ${value} : Number(${value})`;
}

function leadingBytes({ bytes, start, end }: Span): number {
  let score = 0;
  for (let at = start; at < start + SCORED_BYTES; at++) score = score * 256 + (at < end ? bytes[at] : 0);
  return score;
}
