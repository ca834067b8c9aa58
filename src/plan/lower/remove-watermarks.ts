// Removes `withWatermark` from bounded inputs, where it changes nothing, so that it stands in no other rule's way.

import { isStreaming, type Plan, transformUp } from '../logical.js';

export function removeIdleWatermarks(plan: Plan): Plan {
  return transformUp(plan, (node) => (node.kind === 'watermark' && !isStreaming(node) ? node.input : node));
}
