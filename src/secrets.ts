// Keeps secrets out of what is shown and stored: the web UI, recordings, logs and summaries.

const HIDDEN = '********';

const SECRET_WORDS =
  'secret|passw(?:or)?d|passphrase|token|credential|(?:access|api|private|account)[._-]?key|jaas|authorization';
const SECRET_NAME = new RegExp(SECRET_WORDS, 'i');
const ASSIGNMENT = new RegExp(`((?:${SECRET_WORDS})[\\w.-]{0,40}["']?=)("[^"]*"|'[^']*'|[^\\s;&,)]+)`, 'gi');
const URL_LOGIN = /(:\/\/)[^\s/]+@/g;
/** A gateway's headers can have any name. */
const CONNECT_PARAMETERS = /(\bsc:\/\/[^\s;]+;)\S+/gi;

/** A shorter value, or a bare number, would be found in much that is no secret. */
const MIN_LENGTH = 6;
const MAX_DEPTH = 3;
const known = new Set<string>();

function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Remembers the values that have a secret's name, at any depth, so that they are hidden wherever they turn up. */
export function noteSecrets(entries: object, depth: number = 0): void {
  for (const [name, value] of Object.entries(entries) as [string, unknown][]) {
    if (isSecretName(name)) {
      for (const text of [value].flat())
        if (typeof text === 'string' && text.length >= MIN_LENGTH && /\D/.test(text)) known.add(text);
    }
    const isPlain = typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
    if (isPlain && depth < MAX_DEPTH) noteSecrets(value, depth + 1);
  }
}

let hasReadEnvironment = false;

export function withoutSecrets(text: string): string {
  if (!hasReadEnvironment) noteSecrets(process.env);
  hasReadEnvironment = true;
  return [...known]
    .sort((a, b) => b.length - a.length)
    .reduce((shown, secret) => shown.replaceAll(secret, HIDDEN), text)
    .replace(URL_LOGIN, `$1${HIDDEN}@`)
    .replace(CONNECT_PARAMETERS, `$1${HIDDEN}`)
    .replace(ASSIGNMENT, `$1${HIDDEN}`);
}

/** Named values, such as settings or parameters, as they may be shown. */
export function shownEntries<Value>(entries: Readonly<Record<string, Value>>): Record<string, Value | string> {
  const shown = (value: unknown): unknown =>
    typeof value === 'string' ? withoutSecrets(value) : Array.isArray(value) ? value.map(shown) : value;
  return Object.fromEntries(
    Object.entries(entries).map(([name, value]) => [
      name,
      isSecretName(name) && (typeof value === 'string' || Array.isArray(value)) ? HIDDEN : (shown(value) as Value),
    ]),
  );
}
