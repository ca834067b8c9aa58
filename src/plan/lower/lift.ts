// Some expressions cannot be computed from one row in a loop: generators, analytic functions, subqueries, UDFs and
// row numbers. Each becomes a column that a node of its own adds to the input.

import { SluiceError } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import { functionNamed } from '../../functions/registry.js';
import { BIGINT, BOOLEAN, INT, partType } from '../../types/data-type.js';
import { call } from '../analyzer/call.js';
import { filtered, project } from '../build.js';
import { display } from '../display.js';
import {
  allOf,
  argsOf,
  column,
  conjuncts,
  contains,
  type Expr,
  type Generated,
  isCallTo,
  literal,
  mapArgs,
  named,
  newAttribute,
  type Over,
  passOn,
  reads,
  readsOnly,
  sameExpr,
  sameItems,
  type SortKey,
  type Variable,
} from '../expression.js';
import { goingFirst } from '../guards.js';
import { type Filter, type Join, mapExprs, mapInputs, outputOf, type Plan } from '../logical.js';
import { filterBySubquery, joinSubquery } from './join-subqueries.js';

export interface Lowering extends Dialect {
  /** For the plans of subqueries. */
  lower(plan: Plan): Plan;
}

function needsNode(expr: Expr): boolean {
  return (
    ['generated', 'over', 'subquery', 'udf'].includes(expr.kind) || (expr.kind === 'reading' && expr.name === 'row')
  );
}

/** An input that gains a column for each such expression. */
class Lifter {
  private readonly lifted: { readonly expr: Expr; readonly guards: readonly Expr[]; readonly value: Expr }[] = [];

  constructor(
    public input: Plan,
    private readonly lowering: Lowering,
  ) {}

  /**
   * The expression over the columns of `input` as it is afterwards. Inner expressions are lifted first. `guards` hold
   * wherever a loop would get as far as evaluating it, and a UDF is called only there.
   */
  rewrite(original: Expr, only: (expr: Expr) => boolean = needsNode, guards: readonly Expr[] = []): Expr {
    if (!contains(original, needsNode)) return original;
    const isGuarded = original.kind === 'udf';
    const known = this.lifted.find(
      (other) =>
        sameExpr(other.expr, original) && other.guards.every((guard) => guards.some((own) => sameExpr(own, guard))),
    );
    if (known) return known.value;
    if (!needsNode(original) || !only(original)) {
      const earlier: Expr[] = [];
      return mapArgs(
        original,
        (arg) =>
          earlier[
            earlier.push(this.rewrite(arg, only, [...guards, ...guardsOfNext(original, earlier, this.lowering)])) - 1
          ],
      );
    }
    const inner = isGuarded ? guards : [];
    const value = this.addNode(
      mapArgs(original, (arg) => this.rewrite(arg, needsNode, inner)),
      original,
      inner,
    );
    this.lifted.push({ expr: original, guards: inner, value });
    return value;
  }

  private addNode(expr: Expr, original: Expr, guards: readonly Expr[]): Expr {
    const { input, lowering } = this;
    switch (expr.kind) {
      case 'generated':
        return this.generate(expr, original as Generated);
      case 'over': {
        const added = named(expr, display(expr.call, lowering.zone, 'name'));
        const shares =
          input.kind === 'analytic' && sameWindow(input.calls[0].expr, expr) && readsOnly(expr, outputOf(input.input));
        this.input = shares
          ? { ...input, calls: [...input.calls, added] }
          : { kind: 'analytic', input, calls: [added] };
        return column(added.attribute);
      }
      case 'udf': {
        const { attribute: result } = named(expr, display(expr, lowering.zone, 'name'));
        // A guard that could not be lifted here, as one of the other side of a join or in a lambda, is done without.
        const usable = guards.filter(
          (guard) => !contains(guard, needsNode) && isClosed(guard) && readsOnly(guard, outputOf(input)),
        );
        this.input = { kind: 'invoke', input, udf: expr.udf, args: expr.args, guard: allOf(usable), result };
        return column(result);
      }
      case 'subquery': {
        const { plan, value } = joinSubquery(input, { ...expr, plan: lowering.lower(expr.plan) }, lowering);
        this.input = plan;
        return value;
      }
      default: {
        const row = newAttribute({ name: 'row', type: BIGINT, nullable: false });
        this.input = { kind: 'number', input, row };
        return column(row);
      }
    }
  }

  private generate({ call: collection, name }: Generated, original: Generated): Expr {
    const { outer = false } = functionNamed<'generator'>(collection.name);
    const parts = {
      position: newAttribute({ name: 'pos', type: INT, nullable: outer }),
      element: newAttribute({ name: 'col', type: partType(collection.type, 0), nullable: true }),
    };
    this.input = { kind: 'generate', input: this.input, collection, outer, ...parts };
    const other = name === 'element' ? 'position' : 'element';
    this.lifted.push({
      expr: { ...original, name: other, type: parts[other].type },
      guards: [],
      value: column(parts[other]),
    });
    return column(parts[name]);
  }
}

/** What must hold for a conditional to evaluate the argument that follows `earlier`. */
function guardsOfNext(expr: Expr, earlier: readonly Expr[], dialect: Dialect): Expr[] {
  if (expr.kind === 'aggregate' && expr.filtered)
    return earlier.length < expr.args.length - 1 ? expr.args.slice(-1) : [];
  if (expr.kind !== 'call' || earlier.length === 0) return [];
  const isNot = (test: Expr, value: boolean): Expr =>
    call('not', [call('<=>', [test, literal(value, BOOLEAN)], dialect)], dialect);
  if (expr.name === 'and' || expr.name === 'or') return [isNot(earlier[0], expr.name === 'or')];
  if (['coalesce', 'nvl', 'ifnull'].includes(expr.name))
    return earlier.map((value) => call('isnull', [value], dialect));
  if (expr.name === 'nvl2') return [call(earlier.length === 1 ? 'isnotnull' : 'isnull', [earlier[0]], dialect)];
  if (expr.name !== 'case' && expr.name !== 'if') return [];
  return earlier.flatMap((test, index) =>
    index % 2 === 1 ? [] : index === earlier.length - 1 ? [test] : [isNot(test, true)],
  );
}

/** Whether it reads no variable of a lambda around it. */
function isClosed(expr: Expr, bound: readonly Variable[] = []): boolean {
  if (expr.kind === 'variable') return bound.some(({ id }) => id === expr.id);
  return argsOf(expr).every((arg) => isClosed(arg, expr.kind === 'lambda' ? [...bound, ...expr.variables] : bound));
}

function sameWindow(a: Over, b: Over): boolean {
  const sameKey = (x: SortKey, y: SortKey): boolean =>
    sameExpr(x.expr, y.expr) && x.descending === y.descending && x.nullsFirst === y.nullsFirst;
  return sameItems(a.partitionBy, b.partitionBy, sameExpr) && sameItems(a.orderBy, b.orderBy, sameKey);
}

/** Drops the columns that lifting has added. */
function restoring(original: Plan, plan: Plan): Plan {
  const wanted = outputOf(original);
  return outputOf(plan).length === wanted.length ? plan : project(plan, wanted.map(passOn));
}

export function lift(node: Plan, lowering: Lowering): Plan {
  if (!('input' in node)) return node;
  const lifter = new Lifter(node.input, lowering);
  // The other columns are computed for each row that a generator makes.
  const generated = mapExprs(node, (expr) => lifter.rewrite(expr, ({ kind }) => kind === 'generated'));
  // An analytic node's own calls are where they belong.
  const rewrite = (expr: Expr): Expr =>
    node.kind === 'analytic' ? mapArgs(expr, (arg) => lifter.rewrite(arg)) : lifter.rewrite(expr);
  const rewritten = mapExprs(generated, rewrite);
  return restoring(
    node,
    mapInputs(rewritten, () => lifter.input),
  );
}

/** The plain conditions go first, so that the others are evaluated for fewer rows, and joins below can use them. */
export function liftFromFilter(node: Filter, lowering: Lowering): Plan {
  const parts = conjuncts(node.condition);
  if (!contains(node.condition, needsNode)) return node;
  const plain = goingFirst(parts, (part) => !contains(part, needsNode));
  const lifter = new Lifter(filtered(node.input, plain), lowering);
  for (const part of parts.filter((other) => !plain.includes(other))) {
    const negated = isCallTo(part, 'not');
    const test = negated ? part.args[0] : part;
    // NOT IN is no anti join: a null among the candidates must reject every row.
    if (test.kind === 'subquery' && (test.name === 'exists' || (test.name === 'in' && !negated))) {
      const subquery = { ...test, plan: lowering.lower(test.plan), args: test.args.map((arg) => lifter.rewrite(arg)) };
      lifter.input = filterBySubquery(lifter.input, subquery, negated ? 'anti' : 'semi', lowering);
    } else {
      const condition = lifter.rewrite(part);
      lifter.input = filtered(lifter.input, [condition]);
    }
  }
  return restoring(node, lifter.input);
}

export function liftFromJoin(node: Join, lowering: Lowering): Plan {
  if (!contains(node.condition, needsNode)) return node;
  const [left, right] = [node.left, node.right].map((side) => new Lifter(side, lowering));
  const toSide = (expr: Expr, side: Lifter, other: Plan): Expr =>
    side.rewrite(expr, (part) => !reads(part, outputOf(other)));
  const parts = conjuncts(node.condition).map((part) => toSide(toSide(part, left, node.right), right, left.input));
  const ofBoth = parts.filter((part) => contains(part, needsNode));
  const join = {
    ...node,
    left: left.input,
    right: right.input,
    condition: allOf(parts.filter((part) => !ofBoth.includes(part))),
  };
  if (ofBoth.length === 0) return restoring(node, join);
  if (node.how === 'inner')
    return restoring(node, liftFromFilter({ kind: 'filter', input: join, condition: allOf(ofBoth) }, lowering));
  const problem = `In the condition of a ${node.how} join, a subquery or a UDF can read only one side`;
  throw new SluiceError('UNSUPPORTED_FEATURE', `${problem}: ${display(ofBoth[0], lowering.zone, 'name')}.`);
}
