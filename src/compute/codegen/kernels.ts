// Ways to make a kernel from ordinary code, fastest first.
import type { Datum, Scalar } from '../datum.js';
import { datumCode, NEVER, type Operand, placeholder, scalarCode } from './access.js';
import type { Kernel } from './formula.js';
import type { Program } from './program.js';

type Code = (args: readonly Operand[], program: Program) => string;

function anyNull(operands: readonly Operand[]): string {
  return operands.flatMap(({ isNull }) => (isNull === NEVER ? [] : [isNull])).join(' || ') || NEVER;
}

export const identity: Kernel = (_, [evaluate], type) => ({ ...evaluate(), type });

/** Null if any argument is, and otherwise the JavaScript expression that `code` gives. */
export function inline(code: Code): Kernel {
  return (program, args, type) => {
    const operands = args.map((evaluate) => evaluate());
    const [missing, result] = [anyNull(operands), code(operands, program)];
    if (missing === NEVER) return { type, isNull: NEVER, value: program.variable('value', result) };
    const isNull = program.variable('isNull', missing);
    return { type, isNull, value: program.variable('value', `${isNull} ? ${placeholder(type)} : ${result}`) };
  };
}

/** As `inline`, but the expression may be `null` or `undefined`, for a null. */
export function inlineOrNull(code: Code): Kernel {
  return (program, args, type) => {
    const operands = args.map((evaluate) => evaluate());
    const result = program.variable('result', `${anyNull(operands)} ? null : ${code(operands, program)}`);
    const value = program.variable('value', `${result} ?? ${placeholder(type)}`);
    return { type, value, isNull: program.variable('isNull', `${result} == null`) };
  };
}

function callOf(compute: unknown): Code {
  return (args, program) => `${program.bind(compute)}(${args.map(({ value }) => value).join(', ')})`;
}

/** As `inline`, for a function over scalars. V8 inlines a small one into the loop. */
export function calling(compute: (...args: never[]) => Scalar): Kernel {
  return inline(callOf(compute));
}

export function callingOrNull(compute: (...args: never[]) => Scalar | null | undefined): Kernel {
  return inlineOrNull(callOf(compute));
}

type OverData = (...args: never[]) => Datum | undefined;

function overData(compute: OverData, skips: (operands: readonly Operand[]) => string): Kernel {
  return (program, args, type) => {
    const operands = args.map((evaluate) => evaluate());
    const call = `${program.bind(compute)}(${operands.map((operand) => datumCode(program, operand)).join(', ')})`;
    return scalarCode(program, type, program.variable('result', `${skips(operands)} ? null : ${call} ?? null`));
  };
}

/** For a function over plain data, which may give null. Each string is decoded, and the result encoded. */
export function onData(compute: OverData): Kernel {
  return overData(compute, anyNull);
}

/** As `onData`, but it is called with the nulls too. */
export function onDataOrNull(compute: OverData): Kernel {
  return overData(compute, () => NEVER);
}
