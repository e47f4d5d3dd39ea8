/**
 * Returns " Did you mean '…'?" with the candidate nearest to a mistyped name, or '' if no candidate is near.
 */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? '' : ` Did you mean '${nearest}'?`;
}

export function nearestName(
  name: string,
  candidates: Iterable<string>,
  mostEdits = Math.max(2, Math.floor(name.length / 3)),
): string | undefined {
  const typed = name.toLowerCase();
  let nearest: string | undefined;
  let distanceToBeat = mostEdits + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= distanceToBeat) continue;
    const distance = editDistance(typed, candidate.toLowerCase());
    if (distance < distanceToBeat && distance < Math.max(name.length, candidate.length)) {
      nearest = candidate;
      distanceToBeat = distance;
    }
  }
  return nearest;
}

// No library is used for this, because the core entry point may load only reflect-metadata.
function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replaced = previous[column]! + (from[row] === to[column] ? 0 : 1);
      current.push(Math.min(replaced, previous[column + 1]! + 1, current[column]! + 1));
    }
    previous = current;
  }
  return previous[to.length]!;
}
