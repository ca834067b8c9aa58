// Functions of types: `typeof`, and those that are named after a type and cast to it.
import { canCast, castKernel } from '../../compute/cast.js';
import { constant, emit } from '../../compute/codegen/formula.js';
import { STRING, typeName } from '../../types/data-type.js';
import { parseType } from '../../types/ddl.js';
import { modeOf } from '../casting.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';

/**
 * The type of an expression, as DDL spells it. The expression is not evaluated.
 * @example typeof(1.50)
 */
const typeOf = scalar({
  takes: ['value: any'],
  gives: 'string',
  nulls: 'never',
  kernel:
    ({ args }) =>
    (program) =>
      emit(program, constant(STRING, typeName(args[0].type))),
});
export { typeOf as typeof };

function castingTo<const Ddl extends string>(ddl: Ddl): Declared<ScalarFunction, ['value: any'], Ddl, 'always'> {
  const result = parseType(ddl);
  return scalar({
    takes: ['value: any'],
    gives: ddl,
    nulls: 'always',
    resolve: ([{ type }], dialect) => (canCast(type, result, modeOf(dialect)) ? { result } : undefined),
    display: ([operand]) => operand,
    kernel: (call) => castKernel(call.args[0].type, result, call.zone, modeOf(call)),
  });
}

/**
 * The value cast to BOOLEAN.
 * @example boolean('yes')
 */
export const boolean = castingTo('boolean');

/**
 * The value cast to TINYINT.
 * @example tinyint('12')
 */
export const tinyint = castingTo('tinyint');

/**
 * The value cast to SMALLINT.
 * @example smallint('12')
 */
export const smallint = castingTo('smallint');

/**
 * The value cast to INT.
 * @example int(2.9)
 */
export const int = castingTo('int');

/**
 * The value cast to BIGINT.
 * @example bigint('12')
 */
export const bigint = castingTo('bigint');

/**
 * The value cast to FLOAT.
 * @example float('1.5')
 */
export const float = castingTo('float');

/**
 * The value cast to DOUBLE.
 * @example double('1e3')
 */
export const double = castingTo('double');

/**
 * The value cast to DECIMAL(10,0).
 * @example decimal(2.5)
 */
export const decimal = castingTo('decimal(10,0)');

/**
 * The value cast to STRING.
 * @example string(1.50)
 */
export const string = castingTo('string');

/**
 * The value cast to BINARY.
 * @example binary('abc')
 */
export const binary = castingTo('binary');

/**
 * The value cast to DATE.
 * @example date('2020-1-2')
 */
export const date = castingTo('date');

/**
 * The value cast to TIMESTAMP.
 * @example timestamp('2020-01-02 03:04')
 */
export const timestamp = castingTo('timestamp');
