// A long run of AND or OR is kept as a balanced tree, so that no walk over it goes deep. Its terms keep their order.

/** A shorter run keeps the shape that it was written in, which shows in a column's name. */
export const MAX_UNBALANCED_TERMS = 500;

export function chained<Term>(terms: readonly Term[], combine: (a: Term, b: Term) => Term): Term {
  if (terms.length <= MAX_UNBALANCED_TERMS) return terms.reduce((a, b) => combine(a, b));
  const balanced = (from: number, to: number): Term => {
    const middle = (from + to) >> 1;
    return to - from === 1 ? terms[from] : combine(balanced(from, middle), balanced(middle, to));
  };
  return balanced(0, terms.length);
}
