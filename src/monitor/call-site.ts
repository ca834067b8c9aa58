// Names a job as Spark does, by the action and the line of the user's that called it.
import { basename, dirname } from 'node:path';

const FRAME = /^\s*at (?:async )?(?:(.*?) \()?(?:file:\/\/)?(.+?):(\d+):\d+\)?$/;
const MAX_FRAMES = 30;

/** `method` is the outermost of Sluice's own on the stack. */
export function callSite(): { method?: string; site?: string } {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = MAX_FRAMES;
  const stack: unknown = new Error().stack;
  Error.stackTraceLimit = stackTraceLimit;
  const frames = String(stack)
    .split('\n')
    .map((line) => FRAME.exec(line))
    .flatMap((match) =>
      match && !match[2].startsWith('node:') ? [{ name: match.at(1), file: match[2], line: match[3] }] : [],
    );
  const outside = frames.findIndex(({ file }) => file !== frames[0].file);
  if (outside < 0) return {};
  const [{ name }, { file, line }] = frames.slice(outside - 1);
  const isBuiltIn = dirname(file) === dirname(frames[0].file);
  return { method: /\.([a-z]\w*)$/.exec(name ?? '')?.[1], site: isBuiltIn ? undefined : `${basename(file)}:${line}` };
}
