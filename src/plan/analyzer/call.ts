// Checks a call against its function's record, and adds the casts that Spark's type rules call for.
import { randomInt } from 'node:crypto';
import type { Zone } from '../../compute/time/zone.js';
import { quoted, SluiceError, suggest } from '../../errors.js';
import type { Circumstance, Dialect, FunctionRecord, NullRule } from '../../functions/definition.js';
import {
  declaredTypes,
  describeSignature,
  type Parameter,
  parameterAt,
  parametersOf,
  signatureFor,
  takesCount,
} from '../../functions/parameters.js';
import { findFunction, FUNCTION_NAMES } from '../../functions/registry.js';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  INT,
  sqlName,
  STRING,
  TIMESTAMP,
  VOID,
} from '../../types/data-type.js';
import { asArgument, evaluateConstant, isConstant } from '../bind.js';
import { display } from '../display.js';
import { type Call, coerce, type Expr, type Literal, literal } from '../expression.js';

/** `others` are more names to suggest. */
export function recordFor(name: string, others: readonly string[] = []): FunctionRecord {
  const record = findFunction(name);
  if (record) return record;
  throw new SluiceError(
    'UNRESOLVED_ROUTINE',
    `There is no function ${quoted(name)}. ${suggest(name, [...FUNCTION_NAMES, ...others])}`,
  );
}

export function describe(expr: Expr, zone: Zone): string {
  return `${display(expr, zone, 'plan')} (${sqlName(expr.type)})`;
}

/** `names` are those that the arguments were given with `alias`. */
export function call(
  name: string,
  given: readonly Expr[],
  dialect: Dialect,
  names: readonly (string | undefined)[] = [],
): Call {
  const record = recordFor(name);
  if (!takesCount(record, given.length)) {
    throw new SluiceError(
      'WRONG_NUM_ARGS',
      `${describeSignature(name, record)} cannot take ${given.length} argument${given.length === 1 ? '' : 's'}.`,
    );
  }
  const withValue = (arg: Expr, index: number): Expr => {
    const parameter = parameterAt(record, index) as Parameter;
    if (!parameter.constant) return arg;
    if (isConstant(arg)) return { ...arg, value: evaluateConstant(arg, dialect.zone) };
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `The ${parameter.name} of ${name} must be a constant, but is ${describe(arg, dialect.zone)}.`,
    );
  };
  const cast = (exprs: readonly Expr[], types: readonly DataType[]): Expr[] =>
    exprs.map((arg, index) => withValue(coerce(arg, types[index], dialect.ansi), index));

  const complete = [...given, ...defaultsOf(record, given.length)];
  // A constant is cast first, so that `resolve` sees a value of the type that was declared.
  const declared = declaredTypes(record, complete);
  const prepared =
    declared &&
    complete.map((arg, index) =>
      parameterAt(record, index)?.constant ? withValue(coerce(arg, declared[index], dialect.ansi), index) : arg,
    );
  const signature =
    prepared &&
    signatureFor(
      record,
      prepared.map((arg, index) => ({ ...asArgument(arg), ...(names[index] && { name: names[index] }) })),
      dialect,
    );
  if (!signature) throw mismatch(name, record, given, dialect.zone);

  const args = cast(prepared, signature.parameters);
  record.check?.({
    zone: dialect.zone,
    ansi: dialect.ansi,
    name,
    args: args.map(asArgument),
    result: signature.result,
  });
  return {
    kind: record.kind === 'aggregate' ? 'aggregate' : 'call',
    name,
    args: [...args, ...(record.kind === 'scalar' ? (record.reads ?? []).map(reading) : [])],
    type: signature.result,
    nullable: canBeNull(record.nulls ?? (record.kind === 'scalar' ? 'any' : 'always'), args),
    legacy: !dialect.ansi,
  };
}

/** The values of the parameters from `start` that have a default, up to the first that has none. */
export function defaultsOf(record: FunctionRecord, start: number): Literal[] {
  const rest = parametersOf(record).slice(start);
  const end = rest.findIndex(({ fallback }) => fallback === undefined);
  return (end < 0 ? rest : rest.slice(0, end)).map(({ fallback = null }) => {
    if (typeof fallback === 'number') return literal(fallback, Number.isInteger(fallback) ? INT : DOUBLE);
    return literal(fallback, fallback === null ? VOID : typeof fallback === 'string' ? STRING : BOOLEAN);
  });
}

function reading(name: Circumstance): Expr {
  if (name === 'seed') return literal(randomInt(2 ** 47), BIGINT);
  return { kind: 'reading', name, type: name === 'row' ? BIGINT : TIMESTAMP, nullable: false };
}

export function mismatch(name: string, record: FunctionRecord, args: readonly Expr[], zone: Zone): SluiceError {
  const subject = FUNCTION_NAMES.includes(name)
    ? describeSignature(name, record)
    : /^\w+$/.test(name)
      ? name.toUpperCase()
      : `The operator ${name.replace('unary ', '')}`;
  const given = args.map((arg) => describe(arg, zone)).join(' and ');
  return new SluiceError('DATATYPE_MISMATCH', `${subject} cannot take ${given}. Cast as needed.`);
}

function canBeNull(rule: NullRule, args: readonly Expr[]): boolean {
  if (rule === 'any') return args.some(({ nullable }) => nullable);
  return rule === 'all' ? args.every(({ nullable }) => nullable) : rule === 'always';
}
