// Loops over timestamps in a time zone. Nearly every row is far from a change of the clocks, where the offset is one
// number that the loop can keep, and the answer is plain arithmetic.

import { TIMESTAMP_NTZ } from '../../types/data-type.js';
import type { Kernel } from '../codegen/formula.js';
import { Program } from '../codegen/program.js';
import type { Exact } from '../exact.js';
import { secondsOf, type Spell, toWallClock, UTC, type Zone } from './zone.js';

/**
 * A kernel over the timestamp that is its last argument. `steady` writes the code for a value in a steady spell, given
 * the offset in microseconds. `anywhere` gives the same answer more slowly, for any value.
 */
export function inZone(
  zone: Zone,
  steady: (value: string, offset: string, program: Program) => string,
  anywhere: (micros: Exact) => Exact,
): Kernel {
  const spellAt = (micros: Exact): Spell => zone.spellAt(secondsOf(micros));
  return (program, args, type) => {
    const { value, isNull } = args[args.length - 1]();
    const [from, to, offset] = ['from', 'to', 'offset'].map((hint) => program.carry(hint, '0'));
    const within = `${value} >= ${from} && ${value} < ${to}`;
    const result = program.variable('value', '0');
    program.block(`if (!${isNull})`, () => {
      program.block(`if (!(${within}))`, () => {
        program.line(`const spell = ${program.bind(spellAt)}(${value});`);
        program.line(`${from} = spell.from * 1e6; ${to} = spell.to * 1e6; ${offset} = spell.offset * 1e6;`);
      });
      // The unary plus tells V8 that the rare call gives a number, so that it need not box the usual result.
      const slow = `${program.bind(anywhere)}(${value})`;
      const ordinary = `${value} > -9e15 && ${value} < 9e15`;
      program.line(`${result} = ${within} ? ${steady(value, offset, program)} : ${ordinary} ? +${slow} : ${slow};`);
    });
    return { type, isNull, value: result };
  };
}

/** Hands a kernel what a zone's clock shows at each of the instants that are its arguments. */
export function onWallClock(kernel: Kernel, zone: Zone): Kernel {
  if (zone === UTC) return kernel;
  const shown = inZone(
    zone,
    (value, offset) => `${value} + ${offset}`,
    (micros) => toWallClock(micros, zone),
  );
  return (program, args, type) =>
    kernel(
      program,
      args.map((evaluate) => () => shown(program, [evaluate], TIMESTAMP_NTZ)),
      type,
    );
}
