import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { membersOf, type EntityType, type Model, type Relationship } from '../../model';
import { counted, namesOf } from '../../util/text';
import { draw, type IdOf } from './drawing';
import { Html, markup } from './html';
import { layOut } from './layout';
import { button, entityPanel, relationshipPanel } from './panels';
import { STYLES } from './styles';

/**
 * Renders one self-contained page with the diagram, its script and its styles. The page makes no network
 * requests.
 */
export function renderPage(model: Model, title: string): string {
  const { entityTypes, relationships } = model;
  const parts = [...entityTypes, ...relationships];
  const ids = new Map<EntityType | Relationship, string>(
    parts.map((part, position) => [part, `p${position}`]),
  );
  const idOf: IdOf = (part) => ids.get(part)!;
  const script = readFileSync(join(__dirname, 'browser', 'page-script.js'), 'utf8');

  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: entity diagram</title>
<link rel="icon" href="data:,">
<style>${new Html(STYLES)}</style>
</head>
<body>
<nav>
<h1>${title}</h1>
<input id="search" type="search" placeholder="Search" aria-label="Search">
<ul>${entityTypes.map((type) => listItem(type, idOf))}</ul>
<p id="no-match" hidden>Nothing matches.</p>
</nav>
<main>${draw(layOut(model), idOf)}<button id="show-all">Show all</button></main>
<aside aria-live="polite">
<section data-panel="">
<h2>${counted(entityTypes.length, 'type')}, ${counted(relationships.length, 'relationship')}</h2>
<p>Click a line to see how the relationship was decided, or a box to see its members. Drag to move, and scroll to zoom.</p>
<p>A line ends at the dependent: with a fork for a one-to-many, and with a bar for a one-to-one. A dashed line is an optional relationship. A dotted line leads to a subclass.</p>
</section>
${entityTypes.map((type) => entityPanel(type, idOf))}
${relationships.map((relationship) => relationshipPanel(relationship, idOf))}
</aside>
<script>${new Html(script)}</script>
</body>
</html>`.text;
}

function listItem(type: EntityType, idOf: IdOf): Html {
  const words = [type.name, type.table, ...namesOf(membersOf(type))];
  return markup`<li data-words="${words.join('\n').toLowerCase()}">${button(idOf(type), type.name)}</li>`;
}
