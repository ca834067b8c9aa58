// From expressions, which know columns by identity and functions by name, to formulas that can be compiled.
import { castKernel, keepsBits } from '../compute/cast.js';
import { type Formula, input } from '../compute/codegen/formula.js';
import type { Zone } from '../compute/time/zone.js';
import { SluiceError } from '../errors.js';
import { scalarFunction } from '../functions/registry.js';
import { sameType, sqlName } from '../types/data-type.js';
import type { Attribute, Expr, FieldRef } from './expression.js';

export function positionOf({ id, name }: Attribute, attributes: readonly Attribute[]): number {
  const position = attributes.findIndex((attribute) => attribute.id === id);
  if (position < 0) throw new SluiceError('INTERNAL_ERROR', `The plan has lost the column ${name}.`);
  return position;
}

export function bind(expr: Expr, attributes: readonly Attribute[], zone: Zone): Formula {
  const { type } = expr;
  if (expr.kind === 'column') return input(type, positionOf(expr, attributes));
  if (expr.kind === 'literal') return { kind: 'constant', type, value: expr.value };
  if (expr.kind === 'field') return fieldFormula(bind(expr.args[0], attributes, zone), expr);
  if (expr.kind === 'struct') {
    const [present, ...fields] = expr.args.map((arg) => bind(arg, attributes, zone));
    return { kind: 'struct', type, present, fields };
  }
  if (expr.kind === 'cast' && sameType(expr.args[0].type, type)) return bind(expr.args[0], attributes, zone);
  if (expr.kind === 'cast' && expr.args[0].type.kind === 'void') return { kind: 'constant', type, value: null };
  if (expr.kind === 'cast' && keepsBits(expr.args[0].type, type, zone) && expr.args[0].kind === 'column') {
    return input(type, positionOf(expr.args[0], attributes));
  }
  const kernel =
    expr.kind === 'cast'
      ? castKernel(expr.args[0].type, type, zone)
      : scalarFunction(expr.name).kernel({ args: expr.args, result: type, zone });
  return { kind: 'apply', type, kernel, args: expr.args.map((arg) => bind(arg, attributes, zone)) };
}

function fieldFormula(struct: Formula, { type, index }: FieldRef): Formula {
  if (struct.kind === 'struct') return struct.fields[index];
  if (struct.kind === 'input') return { ...struct, type, path: [...(struct.path ?? []), index] };
  if (struct.kind === 'constant' && struct.value === null) return { ...struct, type };
  throw new SluiceError(
    'UNSUPPORTED_FEATURE',
    `Values of ${sqlName(struct.type)} cannot be computed. Use their fields.`,
  );
}
