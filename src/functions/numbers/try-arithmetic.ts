// Arithmetic that gives null where the operator would fail, in either ANSI mode.
import { placeholder } from '../../compute/codegen/access.js';
import type { Kernel } from '../../compute/codegen/formula.js';
import { SluiceError } from '../../errors.js';
import { castOperand } from '../casting.js';
import { TIME_OPERATORS } from '../datetime/operators.js';
import { type Argument, type Dialect, scalar, type ScalarFunction, type Signature } from '../definition.js';
import { signatureFor } from '../parameters.js';
import { arithmetic, type Binary } from './arithmetic.js';
import { ADD, DIVIDE, MULTIPLY, type Operation, REMAINDER, SUBTRACT } from './operations.js';

function forgive(error: unknown): void {
  if (!(error instanceof SluiceError && /OVERFLOW|BY_ZERO/.test(error.code))) throw error;
}

/** Times and intervals seldom overflow, so they need no quicker way to a null than to catch the error. */
function catching(kernel: Kernel): Kernel {
  return (program, args, type) => {
    const [value, isNull] = [program.variable('value', placeholder(type)), program.variable('isNull', 'true')];
    program.block('try', () => {
      const result = kernel(program, args, type);
      program.line(`if (!${result.isNull}) { ${value} = ${result.value}; ${isNull} = false; }`);
    });
    program.line(`catch (error) { ${program.bind(forgive)}(error); }`);
    return { type, value, isNull };
  };
}

interface Choice extends Required<Signature> {
  readonly variant: ScalarFunction;
}

function attempting(operation: Operation): Binary {
  const forNumbers = arithmetic(operation, 'try');
  const choose = (args: readonly Argument[], dialect: Dialect): Choice | undefined => {
    const variants = operation.symbol in TIME_OPERATORS ? [TIME_OPERATORS[operation.symbol], forNumbers] : [forNumbers];
    for (const variant of variants) {
      const signature = signatureFor(variant, args, dialect);
      if (signature) return { ...signature, variant };
    }
    return undefined;
  };
  return scalar({
    takes: ['left: any', 'right: any'],
    gives: 'any',
    nulls: 'always',
    // Strings are cast in the kernel, so that a bad one gives null too.
    resolve: (args, dialect) => {
      const choice = choose(args, dialect);
      const parameters = choice?.parameters.map((type, at) => (args[at].type.kind === 'string' ? args[at].type : type));
      return choice && { parameters, result: choice.result };
    },
    kernel: (call) => {
      const { variant, parameters } = choose(call.args, call) as Choice;
      const args = call.args.map(({ nullable }, at) => ({ type: parameters[at], nullable }));
      const kernel = variant.kernel({ ...call, name: operation.symbol, args });
      return (program, evaluators, type) => {
        // Outside the `try`: a failure of the arguments themselves is not forgiven.
        const operands = evaluators.map((evaluate, at) =>
          castOperand(program, evaluate(), parameters[at], call, 'try'),
        );
        return (variant === forNumbers ? kernel : catching(kernel))(
          program,
          operands.map((operand) => () => operand),
          type,
        );
      };
    },
  });
}

/**
 * The sum, or null if it overflows.
 * @example try_add(2147483647, 1)
 */
export const try_add = attempting(ADD);

/**
 * The difference, or null if it overflows.
 * @example try_subtract(-2147483648, 1)
 */
export const try_subtract = attempting(SUBTRACT);

/**
 * The product, or null if it overflows.
 * @example try_multiply(2147483647, 2)
 */
export const try_multiply = attempting(MULTIPLY);

/**
 * The quotient, or null if the divisor is zero or the quotient overflows.
 * @example try_divide(1, 0)
 */
export const try_divide = attempting(DIVIDE);

/**
 * The remainder, or null if the divisor is zero.
 * @example try_mod(1, 0)
 */
export const try_mod = attempting(REMAINDER);
