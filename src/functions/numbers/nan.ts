import { NEVER } from '../../compute/codegen/access.js';
import { firstTrue } from '../../compute/codegen/formula.js';
import { numericParameter } from '../../types/coercion.js';
import { BOOLEAN, DOUBLE, FLOAT } from '../../types/data-type.js';
import { scalar } from '../definition.js';

/**
 * Whether a number is NaN. For a null it is false.
 * @example isnan(double('NaN'))
 */
export const isnan = scalar({
  takes: ['value: double'],
  gives: 'boolean',
  nulls: 'never',
  kernel:
    () =>
    (program, [evaluate], type) => {
      const { value, isNull } = evaluate();
      return { type, isNull: NEVER, value: program.variable('isNaN', `!${isNull} && ${value} !== ${value}`) };
    },
});

/**
 * The number, or the fallback if it is NaN.
 * @example nanvl(double('NaN'), 0)
 */
export const nanvl = scalar({
  takes: ['value: any', 'fallback: any'],
  gives: 'double',
  resolve: (args) => {
    if (!args.every(({ type }) => numericParameter(type))) return undefined;
    const [value, fallback] = args.map(({ type }) => type.kind);
    const result = value === 'float' && (fallback === 'float' || fallback === 'void') ? FLOAT : DOUBLE;
    return { parameters: [result, result], result };
  },
  kernel:
    (call) =>
    (program, [evaluate, fallback], type) => {
      const value = evaluate();
      return firstTrue(
        program,
        [() => isnan.kernel(call)(program, [() => value], BOOLEAN), fallback, () => value],
        type,
      );
    },
});
