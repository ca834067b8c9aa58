// Resolves a function over an analytic window.

import { SluiceError } from '../../errors.js';
import type { OwnFrame } from '../../functions/analytic/definition.js';
import { INT } from '../../types/data-type.js';
import { callSite } from '../bind.js';
import { type Frame, literal, type Over, sameExpr } from '../expression.js';
import type { Syntax, WindowSyntax } from '../syntax.js';
import { recordFor } from './call.js';
import { resolveFrame } from './frame.js';
import { resolveFunction } from './resolve-call.js';
import type { Scope } from './scope.js';

const WHOLE: Frame = { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'unbounded' } };
const SO_FAR: Frame = { unit: 'range', start: { kind: 'unbounded' }, end: { kind: 'current' } };

/** Spark computes these for whole partitions only. */
const UNFRAMED = /^(median$|percentile_(cont|disc) )/;

const invalid = (problem: string): SluiceError => new SluiceError('INVALID_ARGUMENT', problem);

export function resolveOver(operand: Syntax, window: WindowSyntax, scope: Scope): Over {
  const record = operand.kind === 'call' ? recordFor(operand.name) : undefined;
  if (operand.kind !== 'call' || (record?.kind !== 'aggregate' && record?.kind !== 'analytic'))
    throw invalid('Only an aggregate, or a function such as rank or lag, can be computed over a window.');
  const call = resolveFunction(operand, scope);
  const partitionBy = window.partitionBy.map((key) => scope.asKey(scope.expr(key), "a window's partition key"));
  const orderBy = window.orderBy.map((key) => scope.sortKey(key));
  if (call.distinct)
    throw invalid(
      'An aggregate over a window cannot be DISTINCT. To count distinct values, use size(collect_set(...)).',
    );
  if (record.kind === 'analytic' && orderBy.length === 0)
    throw invalid(`${call.name} needs a window with an order: add ORDER BY, or call orderBy().`);

  const own = record.kind === 'analytic' ? record.ownFrame?.(callSite(call, scope.environment.zone)) : undefined;
  const usual = own ? asFrame(own) : orderBy.length > 0 ? SO_FAR : WHOLE;
  const frame = window.frame ? resolveFrame(window.frame, orderBy, scope) : usual;
  const over: Over = { kind: 'over', call, partitionBy, orderBy, frame, type: call.type, nullable: call.nullable };
  const hasUsualFrame = sameExpr(over, { ...over, frame: usual });
  if (own && !hasUsualFrame) throw invalid(`${call.name} has a frame of its own. Give it a window with none.`);
  if (UNFRAMED.test(call.name) && (orderBy.length > 0 || !hasUsualFrame))
    throw invalid(`${call.name} takes a window with no order and no frame. For a moving one, use percentile.`);
  return over;
}

function asFrame({ unit, offset }: OwnFrame): Frame {
  if (offset === undefined) return { ...SO_FAR, unit };
  const bound = { kind: 'following', offset: literal(offset, INT) } as const;
  return { unit, start: bound, end: bound };
}
