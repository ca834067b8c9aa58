/** The UDF. commission.py has the same. */
export function commission(total: number | null, miles: number | null): number | null {
  if (total === null || miles === null) return null;
  return total * (miles < 2 ? 0.25 : miles < 10 ? 0.2 : 0.15) + (total > 50 ? 1.5 : 0);
}
