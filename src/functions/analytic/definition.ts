import type { Definition } from '../definition.js';

/** A function of a row's place in its window, such as `rank`. */
export interface AnalyticFunction extends Definition {
  readonly kind: 'analytic';
}
