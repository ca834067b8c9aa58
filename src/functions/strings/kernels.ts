// Kernels that make strings without allocating. Each place in a loop has a span of its own, which it uses for every row.
import { ByteBuffer, Span } from '../../compute/bytes.js';
import type { Kernel } from '../../compute/codegen/formula.js';
import { inline } from '../../compute/codegen/kernels.js';
import type { Program } from '../../compute/codegen/program.js';
import type { Argument } from '../definition.js';

/** The code for a buffer that is empty again each time it is reached. */
export function emptyBuffer(program: Program): string {
  return `${program.hoist('text', `new ${program.bind(ByteBuffer)}()`)}.clear()`;
}

function callingWith(first: (program: Program) => string, compute: unknown): Kernel {
  return inline(
    (args, program) => `${program.bind(compute)}(${[first(program), ...args.map(({ value }) => value)].join(', ')})`,
  );
}

/** For a function that writes its result to the empty buffer that it is given. */
export function writing(compute: (out: ByteBuffer, ...args: never[]) => Span): Kernel {
  return callingWith(emptyBuffer, compute);
}

/** For a function whose result is a part of an argument, at which it points the span that it is given. */
export function viewing(compute: (view: Span, ...args: never[]) => Span): Kernel {
  return callingWith((program) => program.hoist('view', `new ${program.bind(Span)}()`), compute);
}

const MOST_REMEMBERED = 256;

/** Compiles the text of some arguments, such as a pattern: once if they are literals, and else once for each value. */
export function compiling<Compiled>(
  args: readonly Argument[],
  compile: (...texts: string[]) => Compiled,
): (first: Span | string, second?: Span) => Compiled {
  const known = new Map<string, Compiled>();
  const lookUp = (first: Span | string, second?: Span): Compiled => {
    const texts = second ? [String(first), String(second)] : [String(first)];
    const key = `${texts[0].length} ${texts.join('')}`;
    if (!known.has(key)) {
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(key, compile(...texts));
    }
    return known.get(key) as Compiled;
  };
  if (args.some(({ value }) => value === undefined)) return lookUp;
  let only: Compiled | undefined;
  return (first, second) => (only ??= lookUp(first, second));
}
