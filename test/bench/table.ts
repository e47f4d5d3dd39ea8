// Prints Markdown tables.

export const row = (...cells: unknown[]) => console.log(`| ${cells.join(' | ')} |`);
export const ms = (time: number | undefined) => `${Math.round(time!).toLocaleString('en')} ms`;
export const ratio = (a: number | undefined, b: number | undefined) =>
  `${(a! / b!).toFixed(a! < 2 * b! ? 2 : 1)}×`;

export function heading(...cells: string[]) {
  console.log();
  row(...cells);
  row(...cells.map((_, position) => (position === 0 ? '---' : '--:')));
}
