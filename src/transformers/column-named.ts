import { col } from '../api/column-functions.js';
import type { Column } from '../api/column.js';

/** The column of exactly this name, even if it holds a dot or is a star. */
export function columnNamed(name: string): Column {
  return col<string>(`\`${name.replaceAll('`', '``')}\``);
}
