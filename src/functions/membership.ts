// IN, over a list of expressions.
import { hashBytes, compareSpans, type Span } from '../compute/bytes.js';
import { layoutOf } from '../compute/batch.js';
import { equalCode } from '../compute/codegen/comparison.js';
import type { Kernel } from '../compute/codegen/formula.js';
import { callingOrNull } from '../compute/codegen/kernels.js';
import { type Datum, type Scalar, toScalar } from '../compute/datum.js';
import { commonTypeOfAll, sameShape } from '../types/coercion.js';
import { BOOLEAN, type DataType, isNested } from '../types/data-type.js';
import type { ScalarFunction } from './definition.js';

/** Up to this many, comparing with each candidate beats a look-up. */
const FEW_CANDIDATES = 8;

const oneByOne: Kernel = (program, [evaluate, ...list], type) => {
  const [value, isNull] = [program.variable('found', 'false'), program.variable('isNull', 'false')];
  const wanted = evaluate();
  for (const evaluateItem of list) {
    program.block(`if (!${value})`, () => {
      const item = evaluateItem();
      program.line(`if (${wanted.isNull} || ${item.isNull}) ${isNull} = true;`);
      program.line(`else if (${equalCode(program, wanted, item)}) { ${value} = true; ${isNull} = false; }`);
    });
  }
  return { type, value, isNull };
};

function amongSpans(candidates: readonly Span[]): (value: Span) => boolean {
  const hashOf = ({ bytes, start, end }: Span): number => hashBytes(bytes, start, end) >> 2;
  const byHash = new Map<number, Span[]>();
  for (const span of candidates) byHash.set(hashOf(span), [...(byHash.get(hashOf(span)) ?? []), span]);
  return (value) => byHash.get(hashOf(value))?.some((span) => compareSpans(span, value) === 0) ?? false;
}

/** A set has Spark's equality: NaN equals itself, and 0.0 equals -0.0. */
function amongOthers(candidates: readonly Scalar[]): (value: Scalar) => boolean {
  const set = new Set(candidates);
  return (value) => set.has(value);
}

function lookingUp(constants: readonly Datum[], itemType: DataType): Kernel {
  const candidates = constants.filter((datum) => datum !== null).map(toScalar);
  const has = layoutOf(itemType) === 'bytes' ? amongSpans(candidates as Span[]) : amongOthers(candidates);
  const otherwise = candidates.length < constants.length ? null : false;
  const lookUp = callingOrNull((value: never) => has(value) || otherwise);
  return (program, [evaluate], type) => lookUp(program, [evaluate], type);
}

export const isIn: ScalarFunction = {
  kind: 'scalar',
  takes: ['value: orderable', '...candidates: orderable'],
  gives: 'boolean',
  resolve: (args, { ansi }) => {
    const types = args.map(({ type }) => type);
    const common = types.every((type) => sameShape(type, types[0])) ? types[0] : commonTypeOfAll(types, ansi);
    return common && { parameters: args.map(() => common), result: BOOLEAN };
  },
  display: ([value, ...list]) => `(${value} IN (${list.join(', ')}))`,
  kernel: ({ args: [{ type }, ...list] }) => {
    const constants = list.map(({ value }) => value);
    const isLong = list.length > FEW_CANDIDATES && !isNested(type);
    return isLong && constants.every((value) => value !== undefined) ? lookingUp(constants, type) : oneByOne;
  },
};
