export const STYLES = `
:root { color-scheme: light dark; --ink: #1f2933; --paper: #fff; --panel: #f4f6f8; --rule: #7b8794; --tint: #dce8f7; --accent: #1659b5; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e7eb; --paper: #14181d; --panel: #1d232a; --tint: #243b57; --accent: #82b4f7; }
}
body { display: grid; grid-template-columns: 13rem 1fr 21rem; height: 100vh; margin: 0; color: var(--ink); background: var(--paper); font: 14px/1.45 system-ui, sans-serif; }
nav, aside { overflow: auto; overflow-wrap: anywhere; padding: 0 1rem 1rem; background: var(--panel); }
main { position: relative; overflow: hidden; }
h1, h2 { font-size: 1.1rem; }
h3 { margin-bottom: 0.3rem; font-size: 0.9rem; }
ul { margin: 0.5rem 0; padding: 0; list-style: none; }
input { box-sizing: border-box; width: 100%; padding: 0.35rem; }
button { padding: 0.1rem 0; border: 0; color: var(--accent); background: none; font: inherit; text-align: left; cursor: pointer; }
button:hover, button.selected { text-decoration: underline; }
#show-all { position: absolute; top: 0.7rem; right: 0.7rem; padding: 0.2rem 0.6rem; border: 1px solid var(--rule); border-radius: 4px; background: var(--paper); }
svg { width: 100%; height: 100%; cursor: grab; touch-action: none; user-select: none; }
text { fill: var(--ink); font: 12px ui-monospace, Menlo, Consolas, monospace; white-space: pre; }
.name { font-weight: bold; }
.box, .line[data-id] { cursor: pointer; }
rect { fill: var(--paper); stroke: var(--rule); }
.heading { fill: var(--tint); }
.minor .heading { fill: var(--panel); }
path { fill: none; stroke: var(--rule); }
.stroke, .target { vector-effect: non-scaling-stroke; }
.target { stroke: transparent; stroke-width: 12; }
.optional .stroke { stroke-dasharray: 6 4; }
.inherits .stroke { stroke-dasharray: 1 4; stroke-width: 2; }
.line:hover .stroke, .selected .stroke, .selected rect { stroke: var(--accent); stroke-width: 2.5; }
.dimmed { opacity: 0.2; }
@media (max-width: 800px) { body { grid-template: 9rem 1fr 35% / 1fr; } }
`;
