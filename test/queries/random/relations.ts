// Random FROM clauses. Each gives its `sql`, the `columns` in scope, perhaps `links` that belong in WHERE, and whether
// it is `correlated` already.
import { condition, KINDS, link } from './expressions.js';
import { query, scopeOf } from './queries.js';
import { TABLES } from './tables.js';

export const columnsFor = (kinds) => kinds.map((kind, index) => ({ name: `c${index}`, kind }));

export const someKinds = (random) => random.list(1, 3, () => random.pick(KINDS));

/** The context one level down. A correlated query reads no CTE, since DuckDB cannot join one there in every way. */
export const nested = ({ tables, depth, buried }, outer) => ({
  tables: outer ? TABLES : tables,
  depth: depth - 1,
  outer,
  buried,
});

function aliased(random, { name, columns }) {
  const alias = random.freshName('t');
  return { sql: `${name} ${alias}`, columns: columns.map(({ name, kind }) => ({ sql: `${alias}.${name}`, kind })) };
}

function derived(random, context, outer) {
  const kinds = someKinds(random);
  const name = `(${query(random, kinds, nested(context, outer))})`;
  return aliased(random, { name, columns: columnsFor(kinds) });
}

function table(random, context) {
  if (context.depth > 0 && random.chance(25)) return random.oneOf({ 'derived table': () => derived(random, context) });
  return aliased(random, random.pick(context.tables));
}

const OUTER_JOINS = ['LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'];
const FILTERING_JOINS = ['SEMI JOIN', 'ANTI JOIN'];

const joinKind = (random, kinds) => random.oneOf(Object.fromEntries(kinds.map((kind) => [kind, () => kind])));

function joinOn(random, left, right) {
  const kind = joinKind(random, ['JOIN', ...OUTER_JOINS, ...FILTERING_JOINS, 'CROSS JOIN']);
  const on = kind === 'CROSS JOIN' ? '' : ` ON ${link(random, left.columns, right.columns)}`;
  const columns = FILTERING_JOINS.includes(kind) ? left.columns : [...left.columns, ...right.columns];
  return { sql: `${left.sql} ${kind} ${right.sql}${on}`, columns };
}

/** DuckDB allows it only in an inner join. */
function joinOnSubquery(random, context) {
  const [left, right] = [table(random, context), table(random, context)];
  const columns = [...left.columns, ...right.columns];
  const further = condition(random, scopeOf(random, context, columns, { correlated: true }));
  return {
    sql: `${left.sql} JOIN ${right.sql} ON ${link(random, left.columns, right.columns)} AND ${further}`,
    columns,
  };
}

function joinUsing(random) {
  const sides = [random.pick(TABLES), random.pick(TABLES)];
  const [left, right] = sides.map((side) => aliased(random, side));
  const keys = random.shuffled(sides[0].columns).slice(0, random.between(1, 2));
  const kind = joinKind(random, ['JOIN', ...OUTER_JOINS]);
  return {
    sql: `${left.sql} ${kind} ${right.sql} USING (${keys.map(({ name }) => name).join(', ')})`,
    columns: [...left.columns, ...right.columns],
    merged: keys.map(({ name, kind }) => ({ sql: `(${name})`, kind })),
  };
}

/** A comma binds less tightly than JOIN in DuckDB but not in Spark, so the two are never mixed. */
function commaJoin(random, context) {
  const parts = random.list(2, 3, () => table(random, context));
  const links = parts.slice(1).map((part) => link(random, parts[0].columns, part.columns));
  const sql = random.shuffled(parts).map((part) => part.sql);
  return { sql: sql.join(', '), columns: parts.flatMap(({ columns }) => columns), links };
}

function lateralJoin(random, context) {
  const left = table(random, context);
  const right = derived(random, context, left.columns);
  const sql = `${left.sql} ${random.pick(['JOIN', 'LEFT JOIN'])} LATERAL ${right.sql} ON true`;
  return { sql, columns: [...left.columns, ...right.columns] };
}

export function from(random, context) {
  const one = () => table(random, context);
  const pair = () => joinOn(random, one(), one());
  const bracketed = ({ sql, columns }) => ({ sql: `(${sql})`, columns });
  const correlated = () => derived(random, { ...context, depth: 1, buried: true }, context.outer);
  if (context.outer && random.chance(25)) {
    return { ...random.oneOf({ 'correlated derived table': correlated }), correlated: true };
  }
  if (!random.chance(context.depth > 0 ? 60 : 25)) return one();
  return random.oneOf({
    'two tables': pair,
    'chain of joins': () => joinOn(random, pair(), one()),
    'nested joins': () => joinOn(random, one(), bracketed(pair())),
    'subquery in ON': context.depth > 0 && (() => joinOnSubquery(random, context)),
    USING: () => joinUsing(random),
    'comma join': () => commaJoin(random, context),
    LATERAL: context.depth > 0 && (() => lateralJoin(random, context)),
  });
}
