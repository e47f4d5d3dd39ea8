import { append } from './collections';

export interface Ordering<Node> {
  /** The nodes in order: each node comes after every node that has an edge to it. */
  readonly ordered: Node[];
  /** The nodes that could not be ordered, because they are on a cycle or come after one. */
  readonly stuck: Node[];
}

/** Orders a graph without recursion. Edges to nodes that are not in `nodes` are ignored. */
export function topologicalOrder<Node>(
  nodes: readonly Node[],
  successorsOf: (node: Node) => Iterable<Node>,
): Ordering<Node> {
  const waitingFor = new Map(nodes.map((node) => [node, 0]));
  const addToCount = (node: Node, change: number): number | undefined => {
    const count = waitingFor.get(node);
    if (count === undefined) return undefined;
    waitingFor.set(node, count + change);
    return count + change;
  };
  for (const node of nodes) {
    for (const successor of successorsOf(node)) addToCount(successor, 1);
  }
  const ordered = nodes.filter((node) => waitingFor.get(node) === 0);
  for (const node of ordered) {
    for (const successor of successorsOf(node)) {
      if (addToCount(successor, -1) === 0) ordered.push(successor);
    }
  }
  return { ordered, stuck: nodes.filter((node) => waitingFor.get(node)! > 0) };
}

/**
 * Orders the nodes so that each comes after its dependencies. In a cycle, the dependency that closes the
 * cycle is ignored.
 */
export function dependenciesFirst<Node>(
  nodes: readonly Node[],
  dependenciesOf: (node: Node) => readonly Node[],
): Node[] {
  const ordered: Node[] = [];
  const seen = new Set<Node>();
  const path: { node: Node; remaining: Node[] }[] = [];
  const enter = (node: Node): void => {
    if (seen.has(node)) return;
    seen.add(node);
    path.push({ node, remaining: dependenciesOf(node).toReversed() });
  };
  for (const start of nodes) {
    enter(start);
    while (path.length > 0) {
      const { remaining } = path.at(-1)!;
      if (remaining.length > 0) enter(remaining.pop()!);
      else ordered.push(path.pop()!.node);
    }
  }
  return ordered;
}

/** Gives each node its group. Two nodes are in one group exactly when each depends on the other, however indirectly. */
export function cycleGroups<Node>(
  nodes: readonly Node[],
  dependenciesOf: (node: Node) => readonly Node[],
): Map<Node, ReadonlySet<Node>> {
  const dependents = new Map<Node, Node[]>();
  for (const node of nodes) {
    for (const dependency of dependenciesOf(node)) append(dependents, dependency, node);
  }
  // Kosaraju's algorithm: in this order, a node's dependents that have no group yet are on a cycle with it.
  const groups = new Map<Node, ReadonlySet<Node>>();
  for (const start of dependenciesFirst(nodes, dependenciesOf).reverse()) {
    if (groups.has(start)) continue;
    const group = new Set([start]);
    for (const node of group) {
      groups.set(node, group);
      for (const dependent of dependents.get(node) ?? []) {
        if (!groups.has(dependent)) group.add(dependent);
      }
    }
  }
  return groups;
}
