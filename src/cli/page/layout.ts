import { graphlib, layout } from '@dagrejs/dagre';
import { declaredBy, type EntityType, type Model, type Relationship } from '../../model';

export const LINE_HEIGHT = 18;
export const HEADING_HEIGHT = 28;
export const PADDING = 10;
/** The width of one character in the page's 12-pixel monospace font. */
const CHARACTER_WIDTH = 7.3;
/** With more types than this, boxes show only the type's name. The side panel still shows the details. */
const MOST_DETAILED_TYPES = 40;

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** `x` and `y` are its centre. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
  readonly type: EntityType;
  readonly lines: readonly string[];
}

/**
 * A line from a principal to its dependent. If `relationship` is undefined, it goes from a base type to a
 * subclass.
 */
export interface Line {
  readonly from: EntityType;
  readonly to: EntityType;
  readonly relationship: Relationship | undefined;
  readonly points: readonly Point[];
}

export interface Diagram {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly Box[];
  readonly lines: readonly Line[];
}

export function layOut({ entityTypes, relationships }: Model): Diagram {
  const isDetailed = entityTypes.length <= MOST_DETAILED_TYPES;
  const ids = new Map(entityTypes.map((type, position) => [type, `n${position}`]));
  const boxes = entityTypes.map((type) => boxOf(type, isDetailed));
  const lines = [
    ...relationships.map((relationship) =>
      lineOf(relationship.principal, relationship.dependent, relationship),
    ),
    ...entityTypes.flatMap((type) => (type.baseType ? [lineOf(type.baseType, type, undefined)] : [])),
  ];

  // dagre writes its results into the objects that it is given.
  const size = { rankdir: 'LR' as const, nodesep: 24, edgesep: 10, ranksep: 70, width: 0, height: 0 };
  const graph = new graphlib.Graph({ multigraph: true }).setGraph(size);
  for (const box of boxes) graph.setNode(ids.get(box.type)!, box);
  lines.forEach((line, position) => {
    if (line.from !== line.to) graph.setEdge(ids.get(line.from)!, ids.get(line.to)!, line, `e${position}`);
  });
  layout(graph);
  return { width: size.width, height: size.height, boxes, lines: withLoops(lines, boxes) };
}

function boxOf(type: EntityType, isDetailed: boolean): Box {
  const lines = (isDetailed ? declaredBy(type, 'properties') : []).map((property) => {
    const role = type.primaryKey.includes(property) ? 'PK' : property.isForeignKey ? 'FK' : '  ';
    return `${role} ${property.name}: ${property.type}${property.isArray ? '[]' : ''}${property.isNullable ? '?' : ''}`;
  });
  const width = Math.max(...[type.name, ...lines].map(columnsOf)) * CHARACTER_WIDTH + 2 * PADDING;
  const height = HEADING_HEIGHT + (lines.length > 0 ? lines.length * LINE_HEIGHT + PADDING : 0);
  return { type, lines, width: Math.ceil(width), height, x: 0, y: 0 };
}

/** East Asian characters and emoji take two columns. */
function columnsOf(text: string): number {
  return text.length + (text.match(/[\u2e80-\ud7a3]/g)?.length ?? 0);
}

function lineOf(from: EntityType, to: EntityType, relationship: Relationship | undefined): Line {
  return { from, to, relationship, points: [] };
}

/**
 * Draws each self-reference as a loop around the top right corner of its box. Each further loop is drawn
 * larger.
 */
function withLoops(lines: readonly Line[], boxes: readonly Box[]): Line[] {
  const loopCounts = new Map<EntityType, number>();
  return lines.map((line) => {
    if (line.from !== line.to) return line;
    const count = (loopCounts.get(line.from) ?? 0) + 1;
    loopCounts.set(line.from, count);
    const { x, y, width, height } = boxes.find(({ type }) => type === line.from)!;
    const [right, top, reach] = [x + width / 2, y - height / 2, 8 + 8 * count];
    const points = [
      { x: right - reach, y: top },
      { x: right - reach, y: top - reach },
      { x: right + 2 * reach, y: top - reach },
      { x: right + 2 * reach, y: top + reach },
      { x: right, y: top + reach },
    ];
    return { ...line, points };
  });
}
