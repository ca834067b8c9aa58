import type { Span } from '../../compute/bytes.js';
import { type Kernel, withWhole } from '../../compute/codegen/formula.js';
import { calling } from '../../compute/codegen/kernels.js';
import { lowerCase } from '../../compute/text/letter-case.js';
import { compileLike, simplePattern } from '../../compute/text/like.js';
import { rowsWithPart } from '../../compute/whole/texts.js';
import { type CallSite, scalar } from '../definition.js';
import { compiling, writing } from './kernels.js';

const BACKSLASH = '\\';

function matching({ args }: CallSite, fold: (pattern: string) => string): Kernel {
  const testFor = compiling(args.slice(1), (pattern, escape = BACKSLASH) => compileLike(fold(pattern), escape));
  return calling((text: Span, pattern: Span, escape?: Span) => testFor(pattern, escape)(text));
}

/**
 * Whether all of the text fits a pattern, in which `%` stands for any characters and `_` for one. A backslash, or the
 * escape character, makes either stand for itself.
 * @example like('JFK Airport', '___ Air%')
 */
export const like = scalar({
  takes: ['text: string', 'pattern: string', 'escape?: string constant'],
  gives: 'boolean',
  display: ([text, pattern, escape = BACKSLASH]) =>
    `${text} LIKE ${pattern}${escape === BACKSLASH ? '' : ` ESCAPE '${escape}'`}`,
  kernel: (call) => {
    const [kernel, { value }] = [matching(call, (pattern) => pattern), call.args[1]];
    const simple = typeof value === 'string' && call.args.length === 2 ? simplePattern(value) : undefined;
    return simple ? withWhole(kernel, ([texts]) => rowsWithPart(texts, simple.part, simple)) : kernel;
  },
});

/**
 * As `like`, without regard to case.
 * @example ilike('JFK Airport', 'jfk%')
 */
export const ilike = scalar({
  takes: ['text: string', 'pattern: string', 'escape?: string constant'],
  gives: 'boolean',
  display: ([text, pattern]) => `ilike(${text}, ${pattern})`,
  kernel: (call) => {
    const [lower, match] = [writing(lowerCase), matching(call, (pattern) => pattern.toLowerCase())];
    return (program, [text, ...rest], type) =>
      match(program, [() => lower(program, [text], call.args[0].type), ...rest], type);
  },
});
