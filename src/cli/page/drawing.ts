import { relationshipText, type EntityType, type Relationship } from '../../model';
import { markup, type Html } from './html';
import {
  HEADING_HEIGHT,
  LINE_HEIGHT,
  PADDING,
  type Box,
  type Diagram,
  type Line,
  type Point,
} from './layout';

/** Gives each type and relationship the id that its shape, its list item and its panel share. */
export type IdOf = (part: EntityType | Relationship) => string;

export function draw({ width, height, boxes, lines }: Diagram, idOf: IdOf): Html {
  return markup`<svg id="diagram" viewBox="-40 -40 ${Math.ceil(width) + 100} ${Math.ceil(height) + 80}" aria-label="Diagram">
<defs>
<marker id="many" viewBox="0 0 12 12" refX="12" refY="6" markerWidth="12" markerHeight="12" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 6L12 0M0 6L12 12"/></marker>
<marker id="one" viewBox="0 0 12 12" refX="12" refY="6" markerWidth="12" markerHeight="12" markerUnits="userSpaceOnUse" orient="auto"><path d="M4 0V12"/></marker>
</defs>
${lines.map((line) => drawLine(line, idOf))}
${boxes.map((box) => drawBox(box, idOf))}
</svg>`;
}

function drawBox({ type, lines, x, y, width, height }: Box, idOf: IdOf): Html {
  const rows = lines.map(
    (text, position) =>
      markup`<text x="${PADDING}" y="${HEADING_HEIGHT + (position + 1) * LINE_HEIGHT - 2}">${text}</text>`,
  );
  const kind = type.isJoinEntity || type.isOwned ? 'box minor' : 'box';
  return markup`<g class="${kind}" data-id="${idOf(type)}" transform="translate(${at({ x: x - width / 2, y: y - height / 2 })})">
<rect width="${width}" height="${height}" rx="4"/><rect class="heading" width="${width}" height="${HEADING_HEIGHT}" rx="4"/>
<text class="name" x="${PADDING}" y="${HEADING_HEIGHT - 10}">${type.name}</text>${rows}</g>`;
}

/** The second path is wide and invisible. It makes the thin line easy to click. */
function drawLine({ from, to, relationship, points }: Line, idOf: IdOf): Html {
  const path = roundedPath(points);
  const ends = `${idOf(from)} ${idOf(to)}`;
  if (!relationship) {
    return markup`<g class="line inherits" data-ends="${ends}"><path class="stroke" d="${path}"/></g>`;
  }
  const marker = relationship.kind === 'one-to-many' ? 'many' : 'one';
  return markup`<g class="line ${relationship.isRequired ? 'required' : 'optional'}" data-id="${idOf(relationship)}" data-ends="${ends}">
<title>${relationshipText(relationship)}</title><path class="target" d="${path}"/><path class="stroke" d="${path}" marker-end="url(#${marker})"/></g>`;
}

function roundedPath(points: readonly Point[]): string {
  const curves = points.slice(1, -1).map((corner, position) => {
    const next = points[position + 2]!;
    return `Q${at(corner)} ${at({ x: (corner.x + next.x) / 2, y: (corner.y + next.y) / 2 })}`;
  });
  return `M${at(points[0]!)}${curves.join('')}L${at(points.at(-1)!)}`;
}

function at({ x, y }: Point): string {
  return `${Math.round(x)} ${Math.round(y)}`;
}
