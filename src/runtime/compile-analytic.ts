import { SluiceError } from '../errors.js';
import type { Operator } from '../operators/stream.js';
import { display } from '../plan/display.js';
import type { AnalyticNode } from '../plan/physical/node.js';
import { sessionZone, type Settings } from '../settings.js';

export function compileAnalytic(node: AnalyticNode, settings: Settings): Operator {
  throw new SluiceError(
    'UNSUPPORTED_FEATURE',
    `${display(node.calls[0].expr, sessionZone(settings), 'plan')} cannot be computed.`,
  );
}
