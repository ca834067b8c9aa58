// Small tables with many nulls and repeats. Doubles are halves, so that their sums are exact in any order.

export const TEXTS = ['a', 'b', 'ab', 'B', 'é', ''];

const COLUMNS = [
  { name: 'id', kind: 'number', type: 'INT NOT NULL', values: [0, 1, 2, 3] },
  { name: 'k', kind: 'number', type: 'INT', values: [1, 2, 3, -1, null] },
  { name: 'n', kind: 'number', type: 'BIGINT', values: [0n, 1n, 2n, 5n, null] },
  { name: 'x', kind: 'number', type: 'DOUBLE', values: [1, 2, 0.5, -1.5, null] },
  { name: 's', kind: 'text', type: 'STRING', values: [...TEXTS, null, null] },
  { name: 'f', kind: 'truth', type: 'BOOLEAN', values: [true, false, null] },
];

export const SCHEMA = COLUMNS.map(({ name, type }) => `${name} ${type}`).join(', ');

/** The least and most rows of each. */
const SIZES = { a: [7, 11], b: [4, 8], c: [0, 5] };

/** The smallest is chosen least often, or too many queries would give no rows. */
export const TABLES = [...'aaabbbc'].map((name) => ({ name, columns: COLUMNS }));

export function randomTables(random) {
  return Object.entries(SIZES).map(([name, [least, most]]) => ({
    name,
    rows: random.list(least, most, () => COLUMNS.map(({ values }) => random.pick(values))),
  }));
}

export const literalOf = (value) => (typeof value === 'string' ? `'${value}'` : String(value));
