// Puts rows in order by keys of fixed width. `../whole/order.ts` lays out the memory.
export { findRanges, listByRange } from './order/ranges';
export { sortRows } from './order/sort';
export { describeBits, describeNumbers } from './order/words';
