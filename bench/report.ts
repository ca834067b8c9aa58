/** Prints a ratio beside its target. */
export function report(
  label: string,
  figures: string,
  ratio: number,
  bound: 'at most' | 'at least',
  target: number,
): void {
  const met = bound === 'at most' ? ratio <= target : ratio >= target;
  console.log(
    `  ${label.padEnd(30)}${figures.padEnd(22)}${ratio.toFixed(2)}  (${bound} ${target}: ${met ? 'met' : 'MISSED'})`,
  );
}
