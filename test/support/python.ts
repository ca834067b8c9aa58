import { peer } from './peers.js';

/** The interpreter that has PySpark and PyArrow. Importing this installs them. */
export const PYTHON = await peer('python');
