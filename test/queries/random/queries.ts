// Random queries, with columns c0, c1... of the kinds asked for.
//
// A context has the `tables` in scope, the `depth` to which queries may still nest, and the `outer` columns if the query
// is correlated. Those are read only one subquery down, and never inside an aggregate.
import { aggregate, direction, windowFunction } from './aggregates.js';
import { condition, dependent, expression, link } from './expressions.js';
import { columnsFor, from, nested, someKinds } from './relations.js';
import { TABLES } from './tables.js';

const selectList = (items) => items.map((sql, index) => `${sql} AS c${index}`).join(', ');

export function scopeOf(random, context, columns, { correlated }) {
  const inner = () => {
    const outer = correlated && random.chance(70) ? random.oneOf({ correlation: () => columns }) : undefined;
    return nested(context, outer);
  };
  const rows = (kind) => query(random, [kind], inner());
  const value = (kind) =>
    random.oneOf({
      'value of an aggregate': () => total(random, [kind], inner()),
      'value of the first row': () => `${select(random, [kind], inner())} ${orderBy(random, [kind])} LIMIT 1`,
    });
  return { columns, subquery: context.depth > 0 && { rows, value } };
}

/** FROM and WHERE. */
function source(random, context) {
  const { sql, columns: qualified, merged = [], links = [], correlated } = from(random, context);
  const columns = [...qualified, ...merged];
  const conditions = [
    ...links,
    context.outer && (!correlated || random.chance(30)) && link(random, qualified, context.outer),
    random.maybe(context.depth > 0 ? 50 : 25, 'WHERE', () =>
      condition(random, scopeOf(random, context, qualified, { correlated: true })),
    ),
  ].filter(Boolean);
  return { sql: `FROM ${sql}${conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : ''}`, columns, qualified };
}

function projection(random, kinds, context) {
  const { sql, columns, qualified } = source(random, context);
  const visible = context.outer && random.chance(25) ? [...columns, ...context.outer] : columns;
  const scope = { ...scopeOf(random, context, qualified, { correlated: true }), columns: visible };
  const distinct = random.maybe(20, 'DISTINCT', () => 'DISTINCT ');
  return `SELECT ${distinct}${selectList(kinds.map((kind) => expression(random, kind, scope)))} ${sql}`;
}

function windowed(random, kinds, context) {
  const { sql, columns } = source(random, context);
  const items = kinds.map((kind, index) =>
    index === 0 || random.chance(30)
      ? windowFunction(random, kind, columns, index === 0)
      : expression(random, kind, { columns }, 1),
  );
  return `SELECT ${selectList(items)} ${sql}`;
}

const aggregatesFor = (random, kinds, columns) =>
  kinds.map((kind) => ({ sql: aggregate(random, kind, columns), kind }));

function total(random, kinds, context) {
  const { sql, columns } = source(random, context);
  const totals = aggregatesFor(random, kinds, columns);
  const having = random.maybe(15, 'HAVING of a total', () => ` HAVING ${condition(random, { columns: totals })}`);
  return `SELECT ${selectList(kinds.map((kind) => dependent(random, kind, totals)))} ${sql}${having}`;
}

function groupingSets(random, keys) {
  const subset = () => `(${keys.filter(() => random.chance(50)).join(', ')})`;
  return random.oneOf({
    ROLLUP: () => `ROLLUP (${keys.join(', ')})`,
    CUBE: () => `CUBE (${keys.join(', ')})`,
    'GROUPING SETS': () => `GROUPING SETS ((${keys.join(', ')}), ${random.list(1, 2, subset).join(', ')})`,
  });
}

function grouped(random, kinds, context, { sets }) {
  const { sql, qualified: columns } = source(random, context);
  const chosen = random.shuffled(columns).slice(0, random.between(1, 3));
  const keys = sets ? chosen : chosen.map(({ kind }) => ({ sql: dependent(random, kind, columns), kind }));
  const spelt = keys.map((key) => key.sql);
  const flags = sets ? [{ sql: `grouping(${random.pick(spelt)})`, kind: 'number' }] : [];
  const results = [...keys, ...flags, ...aggregatesFor(random, kinds, columns)];
  const scope = scopeOf(random, context, results, { correlated: false });
  // Of no rows DuckDB makes a grand total, and Spark none.
  const conditions = [sets && 'count(*) > 0', random.maybe(20, 'HAVING', () => condition(random, scope))].filter(
    Boolean,
  );
  const having = conditions.length > 0 ? ` HAVING ${conditions.join(' AND ')}` : '';
  const items = selectList(kinds.map((kind) => expression(random, kind, scope, 1)));
  return `SELECT ${items} ${sql} GROUP BY ${sets ? groupingSets(random, spelt) : spelt.join(', ')}${having}`;
}

function select(random, kinds, context) {
  if (!random.chance(60)) return projection(random, kinds, context);
  return random.oneOf({
    'GROUP BY': () => grouped(random, kinds, context, { sets: false }),
    'grouping sets': !context.outer && (() => grouped(random, kinds, context, { sets: true })),
    // DuckDB loses the row of a total that is buried in a correlated derived table, if the outer value is null.
    total: !context.buried && (() => total(random, kinds, context)),
    window: () => windowed(random, kinds, context),
  });
}

/** By every column, so that only identical rows tie. */
function orderBy(random, kinds) {
  const keys = kinds.map((_, index) => `${random.pick([`c${index}`, index + 1])} ${direction(random)}`);
  return `ORDER BY ${random.shuffled(keys).join(', ')}`;
}

function limit(random) {
  return `LIMIT ${random.between(1, 5)}${random.maybe(20, 'OFFSET', () => ` OFFSET ${random.between(1, 2)}`)}`;
}

const SET_OPERATORS = ['UNION', 'INTERSECT', 'EXCEPT'].flatMap((operator) => [`${operator} ALL`, operator]);

function setOperation(random, kinds, context) {
  const side = () => `(${query(random, kinds, nested(context, context.outer))})`;
  const left = side();
  // Two unrelated queries seldom share a row.
  const overlapping = () => `(SELECT * FROM ${left} ${orderBy(random, kinds)} ${limit(random)})`;
  const right = (!context.outer && random.maybe(40, 'overlapping sides', overlapping)) || side();
  return random.oneOf(Object.fromEntries(SET_OPERATORS.map((name) => [name, () => `${left} ${name} ${right}`])));
}

function withCommonTable(random, kinds, context) {
  const [name, own] = [random.freshName('w'), someKinds(random)];
  const definition = query(random, own, nested(context));
  const common = { name, columns: columnsFor(own) };
  return `WITH ${name} AS (${definition}) ${select(random, kinds, { ...context, tables: [...context.tables.map(() => common), ...context.tables] })}`;
}

export function query(random, kinds, context) {
  if (!random.chance(35)) return select(random, kinds, context);
  return random.oneOf({
    LIMIT: () => `${select(random, kinds, context)} ${orderBy(random, kinds)} ${limit(random)}`,
    'set operation': context.depth > 0 && (() => setOperation(random, kinds, context)),
    WITH: context.depth > 0 && !context.outer && (() => withCommonTable(random, kinds, context)),
  });
}

export function statement(random) {
  const kinds = someKinds(random);
  const sql = query(random, kinds, { tables: TABLES, depth: random.between(1, 2) });
  return random.maybe(25, 'ORDER BY', () => `SELECT * FROM (${sql}) ${orderBy(random, kinds)}`) || sql;
}

export const isOrdered = (sql) => sql.startsWith('SELECT * FROM (');
