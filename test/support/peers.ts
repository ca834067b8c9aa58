import { once } from 'node:events';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { inject } from 'vitest';

/** Waits until `python`, `kafka` or `spark` is ready, and describes it. `fetch` would give up during a long download. */
export async function peer(name) {
  const [response] = await once(get(`${inject('peers')}/${name}`, { agent: false }), 'response');
  const answer = await json(response);
  if (answer.error) throw new Error(`The tests' ${name} could not be made ready: ${answer.error}`);
  return answer.peer;
}
