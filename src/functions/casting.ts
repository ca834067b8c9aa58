// For functions that cast inside their kernels.
import { castKernel, type CastMode } from '../compute/cast.js';
import { NEVER, type Operand } from '../compute/codegen/access.js';
import type { Program } from '../compute/codegen/program.js';
import { type DataType, INT } from '../types/data-type.js';
import type { Dialect } from './definition.js';

export const ZERO: Operand = { type: INT, value: '0', isNull: NEVER };

export function modeOf({ ansi }: Dialect): CastMode {
  return ansi ? 'ansi' : 'legacy';
}

export function castOperand(
  program: Program,
  operand: Operand,
  to: DataType,
  dialect: Dialect,
  mode: CastMode = modeOf(dialect),
): Operand {
  return castKernel(operand.type, to, dialect.zone, mode)(program, [() => operand], to);
}
