// Between text and bytes.
import { onData } from '../../compute/codegen/kernels.js';
import { fromBase64, fromUrlForm, toBase64, toUrlForm } from '../../compute/text/ascii-codings.js';
import { decodeAs, encodeAs } from '../../compute/text/charsets.js';
import { quoted, SluiceError } from '../../errors.js';
import { scalar } from '../definition.js';
import { writing } from './kernels.js';

/**
 * Bytes as Base64, with a line break after every 76 characters.
 * @example base64('taxi')
 */
export const base64 = scalar({ takes: ['bytes: binary'], gives: 'string', kernel: () => writing(toBase64) });

/**
 * The bytes that Base64 text stands for. Characters outside its alphabet are skipped.
 * @example CAST(unbase64('dGF4aQ==') AS STRING)
 */
export const unbase64 = scalar({ takes: ['text: string'], gives: 'binary', kernel: () => writing(fromBase64) });

/**
 * The bytes of a string in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32.
 * @example hex(encode('é', 'ISO-8859-1'))
 */
export const encode = scalar({
  takes: ['text: string', 'charset: string value'],
  gives: 'binary',
  kernel: () => onData(encodeAs),
});

/**
 * The string that bytes stand for, in one of the character sets of `encode`.
 * @example decode(X'E9', 'ISO-8859-1')
 */
export const decode = scalar({
  takes: ['bytes: binary', 'charset: string value'],
  gives: 'string',
  kernel: () => onData(decodeAs),
});

/**
 * The text as an HTML form sends it: `+` for a space, and `%` codes for all but letters, digits and `.-*_`.
 * @example url_encode('a b&c=é')
 */
export const url_encode = scalar({ takes: ['text: string'], gives: 'string', kernel: () => writing(toUrlForm) });

function badEscape(text: string): never {
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `${quoted(text)} has a % without two hexadecimal digits after it. Use try_url_decode to get null for it.`,
  );
}

/**
 * Undoes `url_encode`.
 * @example url_decode('a+b%26c')
 */
export const url_decode = scalar({
  takes: ['text: string'],
  gives: 'string',
  kernel: () => onData((text: string) => fromUrlForm(text) ?? badEscape(text)),
});

/**
 * As `url_decode`, but null where that fails.
 * @example try_url_decode('100%')
 */
export const try_url_decode = scalar({
  takes: ['text: string'],
  gives: 'string',
  nulls: 'always',
  kernel: () => onData(fromUrlForm),
});
