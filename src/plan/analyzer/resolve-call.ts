// Resolves the syntax of a call: its lambdas and stars, its modifiers, and the forms that are no function's record.

import { SluiceError } from '../../errors.js';
import { declaredTypes, parameterAt, parametersOf } from '../../functions/parameters.js';
import { findFunction } from '../../functions/registry.js';
import { BIGINT, BOOLEAN, INT, sameType, TINYINT } from '../../types/data-type.js';
import { asArgument, evaluateConstant, isConstant } from '../bind.js';
import { onlyOver, project } from '../build.js';
import { chained, MAX_UNBALANCED_TERMS } from '../chains.js';
import {
  allOf,
  type Call,
  column,
  contains,
  type Expr,
  exprsIn,
  type Lambda,
  literal,
  named,
  newId,
  type Variable,
} from '../expression.js';
import { attributesOf, isStreaming, outputOf, planReads } from '../logical.js';
import { checkPartCount } from '../size-limits.js';
import { located } from '../sql-position.js';
import { fieldOf, fieldsIn, structOf } from '../structs.js';
import type { CallSyntax, SubquerySyntax, Syntax } from '../syntax.js';
import { isTimeWindow, timeOf } from '../times.js';
import { call, defaultsOf, mismatch, recordFor } from './call.js';
import { expandStar } from './columns.js';
import { Scope } from './scope.js';

type SpecialForm = (args: readonly Expr[], scope: Scope, names: readonly (string | undefined)[]) => Expr;

function checkCount(name: string, args: readonly Expr[], valid: boolean, expected: string): void {
  if (!valid) throw new SluiceError('WRONG_NUM_ARGS', `${name} takes ${expected}, but was given ${args.length}.`);
}

const labelled = (expr: Expr, name: string, args: readonly Expr[], scope: Scope): Expr => ({
  ...expr,
  label: `${name}(${args.map((arg) => scope.text(arg)).join(', ')})`,
});

const SPECIAL_FORMS: ReadonlyMap<string, SpecialForm> = new Map(
  Object.entries<SpecialForm>({
    struct: (args, scope, names) => {
      const made = structOf(args.map((arg, index) => [names[index] ?? asArgument(arg).name ?? `col${index + 1}`, arg]));
      const texts = args.map((arg, index) => scope.text(arg) + (names[index] ? ` AS ${names[index]}` : ''));
      return names.length > 0 ? { ...made, label: `struct(${texts.join(', ')})` } : made;
    },
    getitem: ([owner, key], scope) => {
      const holder = owner.type.kind === 'array' ? owner.type.element : owner.type;
      return holder.kind === 'struct' && key.kind === 'literal' && typeof key.value === 'string'
        ? scope.field(owner, key.value)
        : scope.call('getitem', owner, key);
    },
    named_struct: (args, scope) => {
      checkCount('named_struct', args, args.length % 2 === 0, 'a name and a value for each field');
      const fields = args
        .filter((_, index) => index % 2 === 0)
        .map((name, index) => {
          const text = isConstant(name) ? evaluateConstant(name, scope.environment.zone) : null;
          if (typeof text === 'string') return [text, args[2 * index + 1]] as const;
          throw new SluiceError(
            'DATATYPE_MISMATCH',
            `A field's name must be a constant string, but is ${scope.text(name)}.`,
          );
        });
      return labelled(structOf(fields), 'named_struct', args, scope);
    },
    // Two comparisons, so that scans and stream joins recognise them.
    between: (args, scope) => {
      checkCount('between', args, args.length === 3, 'three arguments');
      return labelled(
        allOf([scope.call('>=', args[0], args[1]), scope.call('<=', args[0], args[2])]),
        'between',
        args,
        scope,
      );
    },
    // The parser has spelt these out, and only their names are left to give.
    ...Object.fromEntries(
      ['like any', 'like all', 'not like any', 'not like all'].map((name): [string, SpecialForm] => [
        name,
        ([subject, test], scope) => labelled(test, name.replaceAll(' ', ''), [subject], scope),
      ]),
    ),
    window_time: (args, scope) => {
      checkCount('window_time', args, args.length === 1, 'one argument');
      return labelled(timeOf(args[0], 'window_time'), 'window_time', args, scope);
    },
    grouping: (args) => {
      checkCount('grouping', args, args.length === 1, 'one argument');
      return { kind: 'grouping', name: 'grouping', args, type: TINYINT, nullable: false };
    },
    grouping_id: (args) => ({ kind: 'grouping', name: 'grouping_id', args, type: BIGINT, nullable: false }),
  }),
);

/** `decode(x, search, result, ..., default)`. With two arguments it is the function that decodes bytes. */
const decodeByTable: SpecialForm = (args, scope) => {
  const [subject, ...table] = args;
  const branches = table.map((arg, index) =>
    index % 2 === 0 && index + 1 < table.length ? scope.call('<=>', subject, arg) : arg,
  );
  return labelled(scope.call('case', ...branches), 'decode', args, scope);
};

/** Two windows are equal field by field, which is how a join of streams sees their bounds. */
export function equality(a: Expr, b: Expr, scope: Scope): Expr {
  if (!isTimeWindow(a) || !sameType(a.type, b.type)) return scope.call('=', a, b);
  return allOf(fieldsIn(a).map(([, field], index) => scope.call('=', field, fieldOf(b, index))));
}

/** The operands of a run of one operator, found without recursion. */
function termsOf(run: CallSyntax): Syntax[] {
  const [terms, pending]: Syntax[][] = [[], [run]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'call' && next.name === run.name && next.args.length === 2 && !next.byName && !next.udf)
      pending.push(next.args[1], next.args[0]);
    else checkPartCount(terms.push(next));
  }
  return terms;
}

export function resolveCall(syntax: CallSyntax, scope: Scope): Expr {
  const udf = syntax.udf ?? (syntax.byName ? scope.environment.udfs.get(syntax.name) : undefined);
  if (udf)
    return {
      kind: 'udf',
      name: syntax.name,
      udf,
      args: resolveArguments(syntax, scope).args,
      type: udf.type,
      nullable: true,
    };
  const terms = syntax.name === 'and' || syntax.name === 'or' ? termsOf(syntax) : [];
  if (terms.length > MAX_UNBALANCED_TERMS) {
    return chained(
      terms.map((term) => scope.expr(term)),
      (a, b) => scope.call(syntax.name, a, b),
    );
  }
  const special = syntax.name === 'decode' && syntax.args.length > 2 ? decodeByTable : SPECIAL_FORMS.get(syntax.name);
  if (special) {
    const { args, names } = resolveArguments(syntax, scope);
    const made = special(args, scope, names);
    if (!syntax.bare) return made;
    const fields = fieldsIn(made).map(([name, value]) => `${name}, ${scope.text(value)}`);
    return { ...made, label: `named_struct(${fields.join(', ')})` };
  }
  const { kind } = recordFor(syntax.name, [...SPECIAL_FORMS.keys(), ...scope.environment.udfs.keys()]);
  if (kind === 'analytic')
    throw new SluiceError('INVALID_ARGUMENT', `${syntax.name} needs a window: add OVER, or call over().`);
  if (kind === 'generator')
    throw new SluiceError('INVALID_ARGUMENT', `${syntax.name} makes rows, so it must be a whole column of a select.`);
  const resolved = resolveFunction(syntax, kind === 'aggregate' ? scope.insideAggregate() : scope);
  if (kind === 'aggregate') {
    resolved.args.forEach((arg) => scope.forbid(['aggregate', 'over'], arg, 'inside an aggregate'));
    return scope.environment.outer?.claim(resolved) ?? resolved;
  }
  return syntax.name === '=' && isTimeWindow(resolved.args[0])
    ? equality(resolved.args[0], resolved.args[1], scope)
    : resolved;
}

/** A call of a function of any kind that has a record. */
export function resolveFunction(syntax: CallSyntax, scope: Scope): Call {
  const { name, distinct, filter, ignoreNulls } = syntax;
  const record = recordFor(name);
  const { args, names } = resolveArguments(syntax, scope);
  if (ignoreNulls !== undefined) {
    const position = parametersOf(record).findIndex((parameter) => parameter.name === 'ignoreNulls');
    if (position < 0) throw new SluiceError('PARSE_SYNTAX_ERROR', `${name} cannot be told to ignore or respect nulls.`);
    args.push(...defaultsOf(record, args.length));
    args[Math.min(position, args.length)] = literal(ignoreNulls, BOOLEAN);
  }
  const plain = call(name, args, scope.environment, names);
  if (!distinct && !filter) return plain;
  if (record.kind !== 'aggregate')
    throw new SluiceError('PARSE_SYNTAX_ERROR', `${name} is no aggregate, so it takes neither DISTINCT nor FILTER.`);
  if (distinct) plain.args.forEach((arg) => scope.asKey(arg, 'DISTINCT'));
  return { ...(filter ? onlyOver(plain, scope.condition(filter, "in an aggregate's filter")) : plain), distinct };
}

function resolveArguments(
  { name, args: written, distinct }: CallSyntax,
  scope: Scope,
): { args: Expr[]; names: (string | undefined)[] } {
  const [args, names]: [Expr[], (string | undefined)[]] = [[], []];
  for (const syntax of written) {
    if (syntax.kind === 'star' && /^\w/.test(name)) {
      const countsRows = name === 'count' && !distinct && written.length === 1 && syntax.of === undefined;
      args.push(...(countsRows ? [literal(1, INT)] : exprsIn(expandStar(syntax, scope))));
      continue;
    }
    if (syntax.kind === 'alias') names[args.length] = syntax.names[0];
    const record = findFunction(name);
    // Any other expression in the place of a lambda is one that ignores its parameters.
    const isLambda = syntax.kind === 'lambda' || (record && parameterAt(record, args.length)?.kind === 'lambda');
    const lambda = syntax.kind === 'lambda' ? syntax : { kind: 'lambda' as const, variables: [], body: syntax };
    args.push(isLambda ? located(syntax.at, () => resolveLambda(name, lambda, args, scope)) : scope.expr(syntax));
  }
  return { args, names };
}

function resolveLambda(
  name: string,
  syntax: Extract<Syntax, { kind: 'lambda' }>,
  earlier: readonly Expr[],
  scope: Scope,
): Lambda {
  const record = findFunction(name);
  if (record?.kind !== 'scalar' || !record.lambdaTypes || parameterAt(record, earlier.length)?.kind !== 'lambda') {
    throw new SluiceError('INVALID_ARGUMENT', `${name} takes no lambda in this place.`);
  }
  const declared = declaredTypes(record, earlier);
  if (!declared) throw mismatch(name, record, earlier, scope.environment.zone);
  const types = record.lambdaTypes(earlier.map((arg, index) => ({ ...asArgument(arg), type: declared[index] })));
  const [count, fewest] = [syntax.variables.length, record.indexesLambda ? types.length - 1 : types.length];
  if (count > types.length || (count > 0 && count < fewest)) {
    const expected = fewest < types.length ? `${fewest} or ${types.length}` : fewest;
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `The number of parameters of ${name}'s lambda is ${expected}, not ${count}.`,
    );
  }
  if (new Set(syntax.variables.map((own) => own.toLowerCase())).size < count)
    throw new SluiceError('INVALID_ARGUMENT', `The lambda of ${name} has two parameters of one name. Rename one.`);
  const variables = syntax.variables.map((own, index): Variable => ({
    kind: 'variable',
    id: newId(),
    name: own,
    type: types[index],
    nullable: true,
  }));
  const body = scope
    .defining(
      'variables',
      variables.map((variable) => named(variable, variable.name)),
    )
    .expr(syntax.body);
  // These are computed for whole rows, before the lambda runs.
  const isLifted = (part: Expr): boolean =>
    ['subquery', 'over', 'aggregate', 'udf'].includes(part.kind) &&
    contains(part, (inner) => variables.includes(inner as Variable));
  if (contains(body, isLifted)) {
    throw new SluiceError(
      'UNSUPPORTED_FEATURE',
      "A lambda's parameters cannot be given to a UDF, an aggregate or a subquery. Explode the array first.",
    );
  }
  return { kind: 'lambda', variables, args: [body], type: body.type, nullable: body.nullable };
}

export function resolveSubquery({ name, operands, build }: SubquerySyntax, scope: Scope): Expr {
  const environment = scope.correlated();
  const plan = build(environment);
  const captured = environment.outer.captured.filter(({ attribute }) => planReads(plan, [attribute]));
  if (isStreaming(plan))
    throw new SluiceError(
      'UNSUPPORTED_ON_STREAM',
      'A subquery in an expression cannot read a stream. Join the stream instead.',
    );
  const [output, tested] = [outputOf(plan), operands.map((operand) => scope.expr(operand))];
  const width = name === 'in' ? tested.length : 1;
  if (name !== 'exists' && output.length !== width) {
    throw new SluiceError(
      'NUM_COLUMNS_MISMATCH',
      `The subquery must give ${width} column${width === 1 ? '' : 's'}, but gives ${output.length}.`,
    );
  }
  const sides = tested.map((value, index) => scope.call('=', value, column(output[index])).args);
  return {
    kind: 'subquery',
    name,
    plan:
      name === 'in'
        ? project(
            plan,
            sides.map(([, candidate], index) => named(candidate, output[index].name)),
          )
        : plan,
    parameters: attributesOf(captured),
    args: [...exprsIn(captured), ...sides.map(([value]) => value)],
    type: name === 'scalar' ? output[0].type : BOOLEAN,
    nullable: name !== 'exists',
  };
}
