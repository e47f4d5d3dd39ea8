const diagram = document.querySelector<SVGSVGElement>('#diagram')!;
const search = document.querySelector<HTMLInputElement>('#search')!;
const view = diagram.viewBox.baseVal;
const wholeView = diagram.getAttribute('viewBox')!;

/** A pointer that moves less than this many pixels has clicked, not dragged. */
const CLICK_SLACK = 4;
/** The narrowest view, in the diagram's own units, that selecting a type zooms to. */
const CLOSE_UP = 1100;
const WIDEST_READABLE_VIEW = 1600;

let draggedBy = 0;

function all<Found extends Element = HTMLElement>(selector: string): Found[] {
  return [...document.querySelectorAll<Found>(selector)];
}

function endsOf(line: SVGGElement): string[] {
  return line.dataset.ends!.split(' ');
}

/** Dims every box except those with the given ids, and every line except the given ones. */
function highlight(ids: ReadonlySet<string>, lines: readonly SVGGElement[]): void {
  for (const box of all<SVGGElement>('.box')) box.classList.toggle('dimmed', !ids.has(box.dataset.id!));
  for (const line of all<SVGGElement>('.line')) line.classList.toggle('dimmed', !lines.includes(line));
}

function select(id: string): void {
  for (const panel of all('[data-panel]')) panel.hidden = panel.dataset.panel !== id;
  for (const part of all('[data-id]')) part.classList.toggle('selected', part.dataset.id === id);
  if (id === '') return filter();
  const lines = all<SVGGElement>('.line').filter(
    (line) => line.dataset.id === id || endsOf(line).includes(id),
  );
  highlight(new Set([id, ...lines.flatMap(endsOf)]), lines);
}

/** Centres the view on a shape, if the shape is outside the view or too small to read. */
function reveal(id: string): void {
  const bounds = document.querySelector(`svg [data-id="${id}"]`)!.getBoundingClientRect();
  const centre = toDiagram(bounds.x + bounds.width / 2, bounds.y + bounds.height / 2);
  const isInView =
    Math.abs(centre.x - view.x - view.width / 2) < view.width / 2 &&
    Math.abs(centre.y - view.y - view.height / 2) < view.height / 2;
  if (isInView && Math.max(view.width, view.height) <= WIDEST_READABLE_VIEW) return;
  const width = Math.max(CLOSE_UP, (1.2 * bounds.width) / diagram.getScreenCTM()!.a);
  const height = (width * diagram.clientHeight) / diagram.clientWidth;
  Object.assign(view, { x: centre.x - width / 2, y: centre.y - height / 2, width, height });
}

function filter(): void {
  const text = search.value.trim().toLowerCase();
  for (const item of all('nav li')) item.hidden = !item.dataset.words!.includes(text);
  const ids = new Set(all('nav li:not([hidden]) button').map((button) => button.dataset.id!));
  document.querySelector<HTMLElement>('#no-match')!.hidden = ids.size > 0;
  const lines = all<SVGGElement>('.line').filter((line) => endsOf(line).every((end) => ids.has(end)));
  highlight(ids, lines);
}

function toDiagram(x: number, y: number): DOMPoint {
  return new DOMPoint(x, y).matrixTransform(diagram.getScreenCTM()!.inverse());
}

function zoom(event: WheelEvent): void {
  event.preventDefault();
  const factor = Math.exp(event.deltaY / 500);
  const fixed = toDiagram(event.clientX, event.clientY);
  view.x = fixed.x - (fixed.x - view.x) * factor;
  view.y = fixed.y - (fixed.y - view.y) * factor;
  view.width *= factor;
  view.height *= factor;
}

function drag({ buttons, movementX, movementY }: PointerEvent): void {
  if (buttons !== 1) return;
  const scale = diagram.getScreenCTM()!.a;
  view.x -= movementX / scale;
  view.y -= movementY / scale;
  draggedBy += Math.abs(movementX) + Math.abs(movementY);
}

function click({ target }: MouseEvent): void {
  const isInDiagram = diagram.contains(target as Node);
  if (isInDiagram && draggedBy > CLICK_SLACK) return;
  const id = (target as Element).closest<HTMLElement>('[data-id]')?.dataset.id;
  if (id !== undefined || isInDiagram) select(id ?? '');
  if (id !== undefined && !isInDiagram) reveal(id);
}

function showAll(): void {
  search.value = '';
  diagram.setAttribute('viewBox', wholeView);
  select('');
}

diagram.addEventListener('wheel', zoom, { passive: false });
diagram.addEventListener('pointerdown', () => (draggedBy = 0));
diagram.addEventListener('pointermove', drag);
document.addEventListener('click', click);
document.querySelector('#show-all')!.addEventListener('click', showAll);
search.addEventListener('input', () => select(''));
search.addEventListener('keydown', ({ key }) => {
  if (key === 'Enter') all('nav li:not([hidden]) button')[0]?.click();
});
