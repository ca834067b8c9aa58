// Many functions work on BINARY as they do on STRING, counting bytes in place of characters.
import { BYTES, CHARACTERS, type Units } from '../../compute/text/units.js';
import { castsImplicitly } from '../../types/coercion.js';
import { BINARY, type DataType, STRING } from '../../types/data-type.js';
import type { Argument, CallSite, Signature } from '../definition.js';

/**
 * Resolves a function whose arguments at these positions are BINARY if every one is, and otherwise cast
 * to STRING. The result has their type, unless another is given.
 */
export function textOrBytes(
  positions: (index: number) => boolean,
  result?: DataType,
): (args: readonly Argument[]) => Signature | undefined {
  return (args) => {
    const chosen = args.filter((_, index) => positions(index));
    if (!chosen.every(({ type }) => castsImplicitly(type, STRING))) return undefined;
    const common = chosen.length > 0 && chosen.every(({ type }) => type.kind === 'binary') ? BINARY : STRING;
    return {
      parameters: args.map(({ type }, index) => (positions(index) ? common : type)),
      result: result ?? common,
    };
  };
}

export const FIRST = (index: number): boolean => index === 0;
export const ALL = (): boolean => true;

export function unitsOf({ args }: CallSite): Units {
  return args[0].type.kind === 'binary' ? BYTES : CHARACTERS;
}
