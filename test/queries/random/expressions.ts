// Random expressions that mean the same to Spark and to DuckDB, and can neither overflow nor divide by zero.
//
// A scope has `columns`, each with its `sql` and its `kind`, and may have `subquery`, which writes a query over it.
import { literalOf, TEXTS } from './tables.js';

export const KINDS = ['number', 'number', 'number', 'text', 'truth'];

const LITERALS = {
  number: ['1', '0', '2', '3', '(-1)', '1.5e0', 'CAST(NULL AS INT)'],
  text: [...TEXTS.map(literalOf), 'CAST(NULL AS STRING)'],
  truth: ['true', 'false', 'CAST(NULL AS BOOLEAN)'],
};

export const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=', 'IS DISTINCT FROM', 'IS NOT DISTINCT FROM'];

export const ofKind = (columns, kind) => columns.filter((column) => column.kind === kind);

function leaf(random, kind, { columns }) {
  const fitting = ofKind(columns, kind);
  return fitting.length === 0 || random.chance(20) ? random.pick(LITERALS[kind]) : random.pick(fitting).sql;
}

const numbers = (random, part) => ({
  addition: () => `(${part('number')} ${random.pick(['+', '-'])} ${part('number')})`,
  scaling: () => `(${part('number')} ${random.pick(['* 2', '* (-1)', '% 2', '% 3', '/ 2'])})`,
  abs: () => `abs(${part('number')})`,
  length: () => `length(${part('text')})`,
  'cast to a number': () => `CAST(${part('truth')} AS INT)`,
});

const texts = (random, part) => ({
  upper: () => `upper(${part('text')})`,
  concatenation: () => `(${part('text')} || ${part('text')})`,
  'cast to text': () => `CAST(${part('truth')} AS STRING)`,
});

function truths(random, part, { subquery }) {
  const kind = random.pick(KINDS);
  const not = () => random.pick(['', 'NOT ']);
  return {
    comparison: () => `(${part(kind)} ${random.pick(COMPARISONS)} ${part(kind)})`,
    AND: () => `(${part('truth')} AND ${part('truth')})`,
    OR: () => `(${part('truth')} OR ${part('truth')})`,
    NOT: () => `(NOT ${part('truth')})`,
    'IS NULL': () => `(${part(kind)} IS ${not()}NULL)`,
    'IS TRUE': () => `(${part('truth')} IS ${not()}${random.pick(['TRUE', 'FALSE'])})`,
    'IN a list': () => `(${part(kind)} ${not()}IN (${random.list(1, 3, () => part(kind)).join(', ')}))`,
    BETWEEN: () => `(${part(kind)} ${not()}BETWEEN ${part(kind)} AND ${part(kind)})`,
    LIKE: () => `(${part('text')} ${not()}LIKE '${random.pick(['a%', '%b', '_', '%'])}')`,
    'EXISTS as a value': subquery && (() => `(${not()}EXISTS (${subquery.rows(kind)}))`),
  };
}

const OPERATIONS = { number: numbers, text: texts, truth: truths };

export function expression(random, kind, scope, depth = 2) {
  if (depth === 0 || !random.chance(55)) return leaf(random, kind, scope);
  const part = (wanted) => expression(random, wanted, scope, depth - 1);
  const otherwise = () => random.maybe(60, 'ELSE', () => ` ELSE ${part(kind)}`);
  return random.oneOf({
    ...OPERATIONS[kind](random, part, scope),
    coalesce: () => `coalesce(${part(kind)}, ${part(kind)})`,
    nullif: () => `nullif(${part(kind)}, ${part(kind)})`,
    'CASE WHEN': () => `CASE WHEN ${part('truth')} THEN ${part(kind)}${otherwise()} END`,
    'CASE of a value': () => `CASE ${part('number')} WHEN ${part('number')} THEN ${part(kind)}${otherwise()} END`,
    'scalar subquery': scope.subquery && (() => `(${scope.subquery.value(kind)})`),
  });
}

/** An expression that is sure to read one of the columns, and has no subquery. */
export function dependent(random, kind, columns) {
  const sql = expression(random, kind, { columns }, random.between(0, 1));
  return columns.some((column) => sql.includes(column.sql)) ? sql : random.pick(ofKind(columns, kind)).sql;
}

/** Compares something of one side with something of the other, as joins and correlated subqueries do. */
export function link(random, left, right) {
  const shared = left.map(({ kind }) => kind).filter((kind) => ofKind(right, kind).length > 0);
  const anything = () => expression(random, 'truth', { columns: [...left, ...right] });
  if (shared.length === 0) return anything();
  const compare = (operator) => {
    const kind = random.pick(shared);
    return `${dependent(random, kind, left)} ${operator} ${dependent(random, kind, right)}`;
  };
  return random.oneOf({
    'link by equality': () => compare('='),
    'link by any comparison': () => compare(random.pick(COMPARISONS)),
    'link by null-safe equality': () => compare('IS NOT DISTINCT FROM'),
    'link by two comparisons': () => `${compare('=')} AND ${compare(random.pick(COMPARISONS))}`,
    'link with a further condition': () => `${compare('=')} AND ${anything()}`,
    'link under OR': () => `(${compare('=')} OR ${anything()})`,
  });
}

/** Spark's IN of a subquery is false where the standard's is null, so it stands only where the two are alike. */
export function condition(random, scope) {
  const { subquery, columns } = scope;
  const kind = random.pick(KINDS);
  const plain = () => expression(random, kind, { columns }, 1);
  return random.oneOf({
    'simple condition': () => `${plain()} ${random.pick(COMPARISONS)} ${plain()}`,
    'nested condition': () => expression(random, 'truth', scope, 3),
    'lenient condition': () => `(${expression(random, 'truth', scope, 3)} IS NOT FALSE)`,
    'either condition': () => `(${expression(random, 'truth', scope)} OR ${condition(random, scope)})`,
    EXISTS: subquery && (() => `EXISTS (${subquery.rows(kind)})`),
    'NOT EXISTS': subquery && (() => `NOT EXISTS (${subquery.rows(kind)})`),
    IN: subquery && (() => `${plain()} IN (${subquery.rows(kind)})`),
    'NOT IN': subquery && (() => `${plain()} NOT IN (${subquery.rows(kind)})`),
    'comparison with a subquery':
      subquery && (() => `${plain()} ${random.pick(COMPARISONS)} (${subquery.value(kind)})`),
  });
}
