// From expressions, which know columns by identity and functions by name, to formulas that can be compiled.
import { castKernel, keepsBits } from '../compute/cast.js';
import { NEVER } from '../compute/codegen/access.js';
import { constant, type Formula, input, type Kernel, onlyWhere } from '../compute/codegen/formula.js';
import { onData } from '../compute/codegen/kernels.js';
import { type Datum, datumAt } from '../compute/datum.js';
import { compileFormula } from '../compute/evaluate.js';
import type { Zone } from '../compute/time/zone.js';
import { SluiceError } from '../errors.js';
import type { Argument, CallSite } from '../functions/definition.js';
import { functionNamed } from '../functions/registry.js';
import { sameType } from '../types/data-type.js';
import { argsOf, type Attribute, type Call, type Cast, type Expr, type FieldRef, type Variable } from './expression.js';

export function positionOf({ id, name }: Attribute, attributes: readonly Attribute[]): number {
  const position = attributes.findIndex((attribute) => attribute.id === id);
  if (position < 0) throw new SluiceError('INTERNAL_ERROR', `The plan has lost the column ${name}.`);
  return position;
}

/** What a function's record is told of a call. It leaves out the arguments that the analyzer has added. */
export function callSite({ name, args, type, legacy, filtered }: Call, zone: Zone): CallSite {
  const record = functionNamed(name);
  const added = filtered ? 1 : record.kind === 'scalar' ? (record.reads?.length ?? 0) : 0;
  return { name, args: args.slice(0, args.length - added).map(asArgument), result: type, zone, ansi: !legacy };
}

export function asArgument(expr: Expr): Argument {
  const { type, nullable, value } = expr;
  const isNamed = expr.kind === 'column' || expr.kind === 'field' || expr.kind === 'variable';
  return { type, nullable, value, name: isNamed ? expr.name : undefined };
}

/** A stream has no one time, so its clock is read once for each batch. */
const clock: Kernel = (program, _, type) => ({ type, isNull: NEVER, value: program.hoist('now', 'Date.now() * 1000') });

export function bind(expr: Expr, attributes: readonly Attribute[], zone: Zone): Formula {
  const { type } = expr;
  const args = argsOf(expr).map((arg) => bind(arg, attributes, zone));
  switch (expr.kind) {
    case 'column':
      return input(type, positionOf(expr, attributes));
    case 'literal':
      return constant(type, expr.value);
    case 'field':
      return fieldFormula(args[0], expr);
    case 'struct':
      return { kind: 'struct', type, present: args[0], fields: args.slice(1) };
    case 'cast':
      return castFormula(args[0], expr, zone);
    case 'call':
      return {
        kind: 'apply',
        type,
        kernel: functionNamed<'scalar' | 'generator'>(expr.name).kernel(callSite(expr, zone)),
        args,
      };
    case 'lambda':
      return { kind: 'lambda', type, variables: expr.variables.map(({ id }) => id), body: args[0] };
    case 'variable':
      return { kind: 'variable', type, id: expr.id };
    default:
      if (expr.kind === 'reading' && expr.name === 'clock') return { kind: 'apply', type, kernel: clock, args };
      throw new SluiceError('INTERNAL_ERROR', `An expression of the kind ${expr.kind} has reached a loop.`);
  }
}

/** What an aggregate's reducers are fed. It is null in the rows that its filter leaves out. */
export function bindFeed(call: Call, attributes: readonly Attribute[], zone: Zone): Formula {
  const args = call.args.map((arg) => bind(arg, attributes, zone));
  const filter = call.filtered ? args.pop() : undefined;
  const feed = functionNamed<'aggregate'>(call.name).feed?.(args, callSite(call, zone)) ?? args[0];
  return filter ? onlyWhere(filter, feed) : feed;
}

function castFormula(operand: Formula, { type, mode }: Cast, zone: Zone): Formula {
  if (sameType(operand.type, type)) return operand;
  if (operand.type.kind === 'void' && operand.kind !== 'apply') return constant(type, null);
  if (operand.kind === 'input' && keepsBits(operand.type, type, zone)) return { ...operand, type };
  const kernel = castKernel(operand.type, type, zone, mode);
  if (operand.type.kind !== 'void') return { kind: 'apply', type, kernel, args: [operand] };
  // It has no value to cast, but may raise an error.
  return {
    kind: 'apply',
    type,
    kernel: (program, [evaluate]) => (evaluate(), kernel(program, [], type)),
    args: [operand],
  };
}

function fieldFormula(struct: Formula, { type, index }: FieldRef): Formula {
  if (struct.kind === 'struct') return struct.fields[index];
  if (struct.kind === 'input') return { ...struct, type, path: [...(struct.path ?? []), index] };
  return { kind: 'apply', type, kernel: onData((fields: Datum[]) => fields[index]), args: [struct] };
}

/** Whether an expression can be evaluated with no row. */
export function isConstant(expr: Expr): boolean {
  const isClosed = (part: Expr, bound: readonly Variable[]): boolean => {
    if (part.kind === 'variable') return bound.some(({ id }) => id === part.id);
    if (part.kind === 'lambda') return isClosed(part.args[0], [...bound, ...part.variables]);
    return (
      ['literal', 'cast', 'call', 'struct', 'field'].includes(part.kind) &&
      argsOf(part).every((arg) => isClosed(arg, bound))
    );
  };
  return isClosed(expr, []);
}

export function evaluateConstant(expr: Expr, zone: Zone): Datum {
  return expr.kind === 'literal'
    ? expr.value
    : datumAt(compileFormula(bind(expr, [], zone))({ length: 1, columns: [] }), 0);
}
