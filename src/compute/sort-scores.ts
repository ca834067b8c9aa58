// A score is a double that stands in for a sort key. A row with a lower score sorts earlier, but rows with equal scores
// may differ. One comparison of doubles so settles most questions of order, whatever the types of the keys.
import { isFloating, isNested } from '../types/data-type.js';
import type { Leaders } from './analytic/leaders.js';
import { type Batch, layoutOf } from './batch.js';
import type { Span } from './bytes.js';
import type { Operand } from './codegen/access.js';
import { emit } from './codegen/formula.js';
import { Program } from './codegen/program.js';
import { grown } from './grow.js';
import type { SortColumn } from './sort.js';

/** As many as a double holds exactly. */
const SCORED_BYTES = 6;

/** The rows that were not ruled out when they came, and by row the scores of those. It is valid until the next call. */
export interface Entered {
  readonly rows: Int32Array;
  readonly scores: Float64Array;
}

/** Compiles the loop that scores rows and enters them among the leaders of their groups, which are below `groupCount`. */
export function compileEntry({
  formula,
  descending,
  nullsFirst,
}: SortColumn): (batch: Batch, groups: Int32Array, groupCount: number, leaders: Leaders) => Entered {
  const program = new Program();
  const count = program.carry('count', '0');
  program.forEachRow(() => {
    const key = emit(program, formula);
    const own = `${descending ? '-' : '+'}(${scoreCode(program, key)})`;
    const score = program.variable('score', `${key.isNull} ? ${nullsFirst ? '-1' : '1'} / 0 : ${own}`);
    program.block(`if (${score} <= bars[groups[row]])`, () => {
      program.line(`leaders.enter(groups[row], scores[rows[${count}++] = row] = ${score});`);
    });
  });
  program.line(`return ${count};`);
  const enter = program.compile<
    (batch: Batch, groups: Int32Array, leaders: Leaders, bars: Float64Array, room: Entered) => number
  >('enter', '{ columns, length }, groups, leaders, bars, { rows, scores }');
  let [rows, scores] = [new Int32Array(0), new Float64Array(0)];
  return (batch, groups, groupCount, leaders) => {
    [rows, scores] = [grown(rows, batch.length), grown(scores, batch.length)];
    const entered = enter(batch, groups, leaders, leaders.barsOf(groupCount), { rows, scores });
    return { rows: rows.subarray(0, entered), scores };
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
