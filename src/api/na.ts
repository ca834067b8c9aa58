import { checkCount, checkOptions, checkText, invalidArgument, isPlainObject } from '../arguments.js';
import { canCast } from '../compute/cast.js';
import { quoted, SluiceError } from '../errors.js';
import { describe } from '../plan/analyzer/call.js';
import type { Environment } from '../plan/analyzer/environment.js';
import { resolveName } from '../plan/analyzer/resolve-name.js';
import { Scope } from '../plan/analyzer/scope.js';
import { filtered, project } from '../plan/build.js';
import {
  allOf,
  type Attribute,
  coerce,
  column,
  type Expr,
  literal,
  type Literal,
  named,
  passOn,
} from '../plan/expression.js';
import type { Plan } from '../plan/logical.js';
import { type DataType, INT, isDatetime, isFloating, isNumeric, sameType, sqlName } from '../types/data-type.js';
import { listSyntax } from './column.js';
import type { DataFrame } from './data-frame.js';
import { toLiteral } from './literals.js';
import type { Filled, Loose, NameIn, Names, OnlyKeys } from './row-types.js';

type Filler = boolean | number | bigint | string | Date;
type How = 'any' | 'all';

export interface DropOptions<Row> {
  how?: How;
  thresh?: number;
  subset?: NameIn<Row> | readonly NameIn<Row>[];
}

/** A number can stand in a column of any number type, and any other value only in one of its own. */
function suits(value: DataType, column: DataType): boolean {
  return isNumeric(value) ? isNumeric(column) : isDatetime(value) ? isDatetime(column) : sameType(value, column);
}

/** What to do about missing values: nulls, and in floats NaN. From `df.na`. */
export class DataFrameNaFunctions<Row = Loose> {
  readonly #plan: Plan;
  readonly #scope: Scope;
  readonly #toFrame: (plan: Plan) => DataFrame;

  /** @internal */
  constructor(plan: Plan, environment: Environment, toFrame: (plan: Plan) => DataFrame) {
    this.#plan = plan;
    this.#scope = new Scope([plan], environment);
    this.#toFrame = toFrame;
  }

  /** Drops the rows where `'any'` or `'all'` of the columns are missing, or with `thresh` those that have fewer values than that. */
  drop(options?: DropOptions<Row>): DataFrame<Row>;
  drop(how: How, thresh?: number | null, subset?: DropOptions<Row>['subset']): DataFrame<Row>;
  drop(first: How | DropOptions<Row> = {}, least?: number | null, names?: DropOptions<Row>['subset']): DataFrame<Row> {
    const options = typeof first === 'string' ? { how: first, thresh: least ?? undefined, subset: names } : first;
    const { how = 'any', thresh, subset } = checkOptions('na.drop', options, ['how', 'thresh', 'subset']);
    if (!['any', 'all'].includes(how)) throw invalidArgument('how', "'any' or 'all'", how);
    const scope = this.#scope;
    const values =
      subset === undefined ? scope.attributes.map(column) : listSyntax([subset]).map((name) => scope.expr(name));
    const tests = values.map((value) => this.#isPresent(value));
    if (thresh === undefined && how === 'any') return this.#toFrame(filtered(this.#plan, tests));
    const count = tests.reduce<Expr>((sum, test) => scope.call('+', sum, coerce(test, INT)), literal(0, INT));
    return this.#toFrame(
      filtered(this.#plan, [scope.call('>=', count, toLiteral(checkCount('thresh', thresh ?? 1, 0)))]),
    );
  }

  /** Fills the columns of the value's kind, or each named column with its own value. */
  fill(value: Filler, subset?: Names<Row>): DataFrame<Row>;
  fill<const Values extends { readonly [Name in keyof Row]?: Filler }>(
    values: Values & OnlyKeys<Values, keyof Row>,
  ): DataFrame<Filled<Row, keyof Values>>;
  fill(given: unknown, subset?: Names<Row>): DataFrame {
    if (given === null) throw invalidArgument('The value to fill with', 'other than null', given);
    const fillers = isPlainObject(given)
      ? Object.entries(given).map(([name, value]) => [this.#columns(name as Names<Row>)[0], toLiteral(value)] as const)
      : this.#columns(subset)
          .map((attribute) => [attribute, toLiteral(given)] as const)
          .filter(([{ type }, value]) => suits(value.type, type));
    return this.#rewriting(
      fillers.map(([attribute]) => attribute),
      (attribute) => {
        const [, value] = fillers.find(([{ id }]) => id === attribute.id) as (typeof fillers)[number];
        const filled = this.#scope.call(
          'case',
          this.#isPresent(column(attribute)),
          column(attribute),
          this.#fitted(value, attribute),
        );
        return { ...filled, nullable: value.nullable };
      },
    );
  }

  /** Replaces one value, each of a list, or each key of a map, in the columns of their kind. Numbers as keys need a `Map`. */
  replace(
    from: Filler | readonly Filler[],
    to: Filler | null | readonly (Filler | null)[],
    subset?: Names<Row>,
  ): DataFrame<Row>;
  replace(
    replacements: ReadonlyMap<Filler, Filler | null> | Readonly<Record<string, string | null>>,
    subset?: Names<Row>,
  ): DataFrame<Row>;
  replace(from: unknown, to: unknown, subset?: Names<Row>): DataFrame<Row> {
    const isMap = from instanceof Map || isPlainObject(from);
    const olds = [from].flat();
    if (Array.isArray(to) && !isMap && to.length !== olds.length)
      throw invalidArgument('The replacements', `${olds.length} values`, to);
    const given =
      from instanceof Map
        ? [...(from as Map<unknown, unknown>)]
        : isMap
          ? Object.entries(from)
          : olds.map((old, index) => [old, Array.isArray(to) ? (to[index] as unknown) : to]);
    const pairs = given.map((pair) => pair.map(toLiteral));
    const wrong = pairs.findIndex(
      ([old, value]) => !suits(pairs[0][0].type, old.type) || (value.value !== null && !suits(old.type, value.type)),
    );
    if (wrong >= 0)
      throw invalidArgument('The values to replace and their replacements', 'all of one kind', given[wrong]);
    const columns = this.#columns(isMap ? (to as Names<Row>) : subset).filter(
      ({ type }) => pairs.length > 0 && suits(pairs[0][0].type, type),
    );
    return this.#rewriting(columns, (attribute) => {
      const branches = pairs.flatMap(([old, value]) => [
        this.#scope.call('=', column(attribute), old),
        this.#fitted(value, attribute),
      ]);
      return this.#scope.call('case', ...branches, column(attribute));
    });
  }

  #columns(subset: Names<Row> | undefined): readonly Attribute[] {
    const { attributes } = this.#scope;
    return subset === undefined
      ? attributes
      : [subset].flat().map((name) => resolveName(checkText('A column name', name), attributes));
  }

  #isPresent(value: Expr): Expr {
    const scope = this.#scope;
    return allOf([
      scope.call('isnotnull', value),
      ...(isFloating(value.type) ? [scope.call('not', scope.call('isnan', value))] : []),
    ]);
  }

  #fitted(value: Literal, { name, type }: Attribute): Expr {
    if (canCast(value.type, type, 'ansi')) return coerce(value, type);
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `${quoted(name)} is ${sqlName(type)}, and cannot hold ${describe(value, this.#scope.environment.zone)}.`,
      { place: { column: name } },
    );
  }

  #rewriting(changed: readonly Attribute[], rewrite: (attribute: Attribute) => Expr): DataFrame {
    const columns = this.#scope.attributes.map((attribute) =>
      changed.some(({ id }) => id === attribute.id) ? named(rewrite(attribute), attribute.name) : passOn(attribute),
    );
    return this.#toFrame(project(this.#plan, columns));
  }
}
