import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/** `fetch` would not let a test set the Host header. */
export async function http(url, options = {}) {
  const [response] = await once(request(url, { agent: false, ...options }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

export const pageData = async (url, path) => JSON.parse((await http(`${url}/_page/${path}`)).body);

/** The URL that a command has printed, once it has. */
export async function announcedUrl({ output, done }) {
  let ended = false;
  void done.then(() => (ended = true));
  for (;;) {
    const url = /Web UI: (http:\/\/[\d.:]+)/.exec(output.stderr)?.[1];
    if (url) return url;
    if (ended) throw new Error(`It ended with no web UI: ${output.stderr}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}
