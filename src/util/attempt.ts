/** Whether some of the user's code, such as a setter, runs without throwing. */
export function succeeds(step: () => unknown): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
