// Strings made from others. Each function is given an empty buffer, and returns it or else an unchanged argument.
import { type ByteBuffer, encodeText, Span } from '../bytes.js';
import { nextOffset } from './search.js';
import { slice } from './slices.js';
import { appendSpan, CHARACTERS, codePointOf, type Units } from './units.js';

export function repeated(out: ByteBuffer, text: Span, times: number): Span {
  const size = (text.end - text.start) * times;
  if (size <= 0) return out;
  out.reserve(size);
  for (let done = 0; done < times; done++) appendSpan(out, text);
  return out;
}

/** Cuts `text` to `length` units, or fills it up to that with `pad` over and over. */
export function padded(
  out: ByteBuffer,
  side: 'start' | 'end',
  units: Units,
  text: Span,
  length: number,
  pad: Span,
): Span {
  const [missing, padLength] = [length - units.count(text), units.count(pad)];
  if (missing <= 0 || padLength === 0) {
    out.append(text.bytes, text.start, units.forward(text, text.start, length));
    return out;
  }
  if (side === 'end') appendSpan(out, text);
  repeated(out, pad, Math.floor(missing / padLength));
  out.append(pad.bytes, pad.start, units.forward(pad, pad.start, missing % padLength));
  return side === 'start' ? appendSpan(out, text) : out;
}

export function reversed(out: ByteBuffer, units: Units, text: Span): Span {
  for (let end = text.end, start; end > text.start; end = start) {
    start = units.back(text, end, 1);
    out.append(text.bytes, start, end);
  }
  return out;
}

export function replaced(out: ByteBuffer, text: Span, search: Span, replacement: Span): Span {
  const width = search.end - search.start;
  let from = text.start;
  let at = width === 0 ? -1 : nextOffset(text, search, from);
  if (at < 0) return text;
  for (; at >= 0; at = nextOffset(text, search, from)) {
    out.append(text.bytes, from, at);
    appendSpan(out, replacement);
    from = at + width;
  }
  out.append(text.bytes, from, text.end);
  return out;
}

const part = new Span();

/** Puts `insert` in the place of `length` units. A negative length stands for that of `insert`. */
export function overlaid(out: ByteBuffer, units: Units, text: Span, insert: Span, at: number, length: number): Span {
  appendSpan(out, slice(part, units, text, 1, at - 1));
  appendSpan(out, insert);
  return appendSpan(out, slice(part, units, text, at + (length < 0 ? units.count(insert) : length), 2 ** 31 - 1));
}

/** What each code point becomes: a list with holes, which V8 indexes directly while the code points are small. */
export type Translation = readonly (Uint8Array | undefined)[];

export function translationOf(from: string, to: string): Translation {
  const [table, targets] = [[] as (Uint8Array | undefined)[], Array.from(to)];
  Array.from(from).forEach((character, index) => {
    table[character.codePointAt(0) as number] ??= encodeText(targets.at(index) ?? '');
  });
  return table;
}

export function translated(out: ByteBuffer, text: Span, table: Translation): Span {
  for (let start = text.start, end; start < text.end; start = end) {
    end = CHARACTERS.forward(text, start, 1);
    const target = table[codePointOf(text.bytes, start, end)];
    if (target) out.append(target);
    else out.append(text.bytes, start, end);
  }
  return out;
}
