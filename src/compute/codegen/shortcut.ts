import type { Scalar } from '../datum.js';
import { placeholder } from './access.js';
import type { Kernel } from './formula.js';

/** Code that gives the result for the usual arguments, and the condition under which it does. */
export interface Shortcut {
  readonly when: string;
  readonly gives: string;
}

/**
 * Null if any argument is. The usual rows take the shortcut, which is plain arithmetic in the loop, and the others go
 * to `general`, whose `undefined` is a null. V8 leaves out a call that has never run, so the result stays unboxed.
 */
export function withShortcut(
  shortcut: (...values: string[]) => Shortcut,
  general: (...args: never[]) => Scalar | undefined,
): Kernel {
  return (program, args, type) => {
    const operands = args.map((evaluate) => evaluate());
    const values = operands.map(({ value }) => value);
    const { when, gives } = shortcut(...values);
    const isNull = program.variable('isNull', operands.map((operand) => operand.isNull).join(' || '));
    const value = program.variable('value', placeholder(type));
    program.block(`if (!${isNull})`, () => {
      program.line(`if (${when}) ${value} = ${gives};`);
      program.block('else', () => {
        const result = program.variable('result', `${program.bind(general)}(${values.join(', ')})`);
        program.line(`if (${result} === undefined) ${isNull} = true; else ${value} = ${result};`);
      });
    });
    return { type, value, isNull };
  };
}
