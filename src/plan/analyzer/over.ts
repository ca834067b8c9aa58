// Resolves a function over an analytic window.

import { SluiceError } from '../../errors.js';
import { evaluateConstant, isConstant } from '../bind.js';
import { type Frame, type FrameBound, type Literal, literal, type Over, type SortKey } from '../expression.js';
import type { Syntax, WindowSyntax } from '../syntax.js';
import { recordFor } from './call.js';
import { resolveFunction } from './resolve-call.js';
import { Scope } from './scope.js';

export function resolveOver(operand: Syntax, window: WindowSyntax, scope: Scope): Over {
  const kind = operand.kind === 'call' ? recordFor(operand.name).kind : undefined;
  if (operand.kind !== 'call' || (kind !== 'aggregate' && kind !== 'analytic')) {
    throw new SluiceError(
      'INVALID_ARGUMENT',
      'Only an aggregate, or a function such as rank or lag, can be computed over a window.',
    );
  }
  const call = resolveFunction(operand, scope);
  const partitionBy = window.partitionBy.map((key) => scope.asKey(scope.expr(key), "a window's partition key"));
  const orderBy = window.orderBy.map((key) => scope.sortKey(key));
  if (call.distinct) throw new SluiceError('INVALID_ARGUMENT', 'An aggregate over a window cannot be DISTINCT.');
  if (kind === 'analytic' && orderBy.length === 0)
    throw new SluiceError('INVALID_ARGUMENT', `${call.name} needs a window with an order.`);
  const frame = window.frame ? resolveFrame(window.frame, scope) : defaultFrame(kind, orderBy);
  return { kind: 'over', call, partitionBy, orderBy, frame, type: call.type, nullable: call.nullable };
}

function defaultFrame(kind: 'aggregate' | 'analytic', orderBy: readonly SortKey[]): Frame {
  const unit = kind === 'aggregate' && orderBy.length > 0 ? 'range' : 'rows';
  return { unit, start: { kind: 'unbounded' }, end: { kind: orderBy.length > 0 ? 'current' : 'unbounded' } };
}

function resolveFrame({ unit, start, end }: Frame<Syntax>, scope: Scope): Frame {
  const resolve = (bound: FrameBound<Syntax>): FrameBound<Literal> => {
    if (!('offset' in bound)) return bound;
    const offset = scope.expr(bound.offset);
    if (isConstant(offset))
      return { ...bound, offset: literal(evaluateConstant(offset, scope.environment.zone), offset.type) };
    throw new SluiceError('INVALID_ARGUMENT', `The bound of a frame must be a constant, but is ${scope.text(offset)}.`);
  };
  return { unit, start: resolve(start), end: resolve(end) };
}
