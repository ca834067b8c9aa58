/** Compiles once for each key. A loop that is shared is warm already, and V8 takes tens of milliseconds to warm one. */
export function memoized<Args extends readonly unknown[], Compiled>(
  keyOf: (...args: NoInfer<Args>) => string,
  compile: (...args: Args) => Compiled,
): (...args: Args) => Compiled {
  const known = new Map<string, Compiled>();
  return (...args) => {
    const key = keyOf(...args);
    if (!known.has(key)) known.set(key, compile(...args));
    return known.get(key) as Compiled;
  };
}
