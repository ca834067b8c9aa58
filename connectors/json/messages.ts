import type { MessageFormat } from '../messages.js';
import { jsonDecoder } from './decode.js';
import { jsonEncoder } from './encode.js';

/** Each message is one JSON object, whose keys are the columns. */
export const jsonMessages: MessageFormat = {
  decoder: jsonDecoder,
  encoder: (fields, zone) => jsonEncoder(fields, zone),
};
