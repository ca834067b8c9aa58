import { file } from './files.js';

/** The file of a job. Plain JavaScript starts sooner, since it is not compiled. */
export const jobFile = (body, params = '{}', name = 'job.mjs') =>
  file(
    name,
    `import * as fs from 'node:fs';
    const sleep = (millis) => new Promise((resolve) => setTimeout(resolve, millis));
    export default { params: ${params}, async run({ session, params, signal }) { ${body} } };`,
  );

export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
