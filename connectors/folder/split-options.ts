import { quoted, SluiceError, suggest } from '../../src/errors.js';
import type { Option } from '../../src/options.js';
import type { Options } from '../../src/plan/connector.js';

/** Parts a folder's own options from those of its format. An unknown one is an error that may suggest either kind. */
export function splitOptions(
  format: string,
  given: Options,
  own: Readonly<Record<string, Option<unknown>>>,
  ofFormat: Readonly<Record<string, Option<unknown>>>,
): [own: Options, ofFormat: Options] {
  const isIn = (known: typeof own, spelling: string): boolean =>
    Object.entries(known).some(([name, { alias }]) =>
      [name, alias].some((n) => n?.toLowerCase() === spelling.toLowerCase()),
    );
  const unknown = Object.keys(given).find((spelling) => !isIn(own, spelling) && !isIn(ofFormat, spelling));
  if (unknown !== undefined) {
    const advice = suggest(unknown, Object.keys({ ...own, ...ofFormat }));
    throw new SluiceError('INVALID_OPTION', `${format} has no option ${quoted(unknown)}. ${advice}`);
  }
  const pick = (known: typeof own): Options =>
    Object.fromEntries(Object.entries(given).filter(([spelling]) => isIn(known, spelling)));
  return [pick(own), pick(ofFormat)];
}
