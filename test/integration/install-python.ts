import { python } from '../../scripts/python.js';

/** Once, before any test: two files that each installed it would overwrite libraries in use. */
export function setup() {
  python();
}
