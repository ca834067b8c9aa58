// Functions of any number of strings.
import type { ByteBuffer, Span } from '../../compute/bytes.js';
import { type Operand, placeholder } from '../../compute/codegen/access.js';
import type { Kernel } from '../../compute/codegen/formula.js';
import { inline } from '../../compute/codegen/kernels.js';
import { appendSpan } from '../../compute/text/units.js';
import { SluiceError } from '../../errors.js';
import { castsImplicitly, commonTypeOfAll } from '../../types/coercion.js';
import { array, STRING } from '../../types/data-type.js';
import { type Argument, type Dialect, scalar, type Signature } from '../definition.js';
import { emptyBuffer } from './kernels.js';
import { ALL, textOrBytes } from './text-or-bytes.js';

function commonArray(args: readonly Argument[], { ansi }: Dialect): Signature | undefined {
  const elements = args.flatMap(({ type }) => (type.kind === 'array' ? [type.element] : []));
  const element = elements.length === args.length ? commonTypeOfAll(elements, ansi) : undefined;
  return element && { parameters: args.map(() => array(element)), result: array(element) };
}

const joinArrays = inline((args) => `[].concat(${args.map(({ value }) => value).join(', ')})`);

const joinSpans = inline((args, program) =>
  args.reduce((out, { value }) => `${program.bind(appendSpan)}(${out}, ${value})`, emptyBuffer(program)),
);

/**
 * Strings, binary values or arrays, one after another. Null if any of them is. In SQL it is also `a || b`.
 * @example concat('taxi', '-', 42)
 */
export const concat = scalar({
  takes: ['...parts: any'],
  gives: 'text',
  resolve: (args, dialect) => textOrBytes(ALL)(args) ?? commonArray(args, dialect),
  kernel: ({ result }) => (result.kind === 'array' ? joinArrays : joinSpans),
});

function appendEach(out: ByteBuffer, texts: readonly (string | null)[], separator: Span): void {
  for (const text of texts) if (text !== null) appendSpan(out.appendText(text), separator);
}

/** Writes the separator after every part, and then takes the last one back. */
const joinSeparated: Kernel = (program, [evaluate, ...parts], type) => {
  const [separator, out] = [evaluate(), program.variable('joined', emptyBuffer(program))];
  const append = program.bind(appendSpan);
  const appendPart = ({ type: { kind }, value }: Operand): string =>
    kind === 'array'
      ? `${program.bind(appendEach)}(${out}, ${value}, ${separator.value})`
      : `${append}(${append}(${out}, ${value}), ${separator.value})`;
  program.block(`if (!${separator.isNull})`, () => {
    for (const part of parts.map((evaluatePart) => evaluatePart())) {
      program.line(`if (!${part.isNull}) ${appendPart(part)};`);
    }
    program.line(`if (${out}.end > 0) ${out}.end -= ${separator.value}.end - ${separator.value}.start;`);
  });
  return { type, value: out, isNull: separator.isNull };
};

/**
 * Strings, and the elements of arrays, with a separator between them. Nulls are left out.
 * @example concat_ws(', ', 'a', NULL, array('b', 'c'))
 */
export const concat_ws = scalar({
  takes: ['separator: string value', '...parts: any'],
  gives: 'string',
  resolve: (args) => {
    const parameters = args.map(({ type }) => (type.kind === 'array' ? array(STRING) : STRING));
    const fits = args.every(({ type }, index) => castsImplicitly(type, parameters[index]));
    return fits ? { parameters, result: STRING } : undefined;
  },
  kernel: () => joinSeparated,
});

function noSuchChoice(position: number, count: number): never {
  throw new SluiceError(
    'INVALID_ARRAY_INDEX',
    `elt was asked for string ${position} of ${count}. Count from 1, or use CASE to give other positions a value.`,
  );
}

/**
 * The string at a position among the others, counted from 1. Where there is none it fails, or with ANSI off gives null.
 * @example elt(2, 'cash', 'card')
 */
export const elt = scalar({
  takes: ['position: int', 'first: any', '...others: any'],
  gives: 'any',
  nulls: 'always',
  resolve: textOrBytes((index) => index > 0),
  kernel:
    ({ ansi }) =>
    (program, [evaluate, ...choices], type) => {
      const position = evaluate();
      const [value, isNull] = [program.variable('value', placeholder(type)), program.variable('isNull', 'true')];
      program.block(`if (!${position.isNull}) switch (${position.value})`, () => {
        choices.forEach((evaluateChoice, index) =>
          program.block(`case ${index + 1}:`, () => {
            const chosen = evaluateChoice();
            program.line(`${value} = ${chosen.value}; ${isNull} = ${chosen.isNull}; break;`);
          }),
        );
        if (ansi) program.line(`default: ${program.bind(noSuchChoice)}(${position.value}, ${choices.length});`);
      });
      return { type, value, isNull };
    },
});
