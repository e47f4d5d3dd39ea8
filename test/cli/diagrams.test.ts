import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildModel, Navigation, Property } from 'relata';
import { findChromium, useBrowser } from '../support/browser';
import { classNamed } from '../support/models';
import { times } from '../support/objects';
import { folderWith, relata } from '../support/processes';
import { ROOT } from '../support/shared';

const ODD_NAMES = [
  ...[
    '__proto__',
    'constructor',
    '</script><img src=x onerror=alert(1)>',
    `"it's"`,
    '😀 名前',
    'a\nb',
    '%%{init}%%',
    '`**x**`',
  ],
  ...[
    'end',
    'class',
    'style',
    'direction TB',
    'one',
    'to',
    'u',
    'PK',
    '1st',
    'a-b',
    '{}',
    '#35;',
    'title',
    'accTitle',
    'erDiagram',
  ],
];

(findChromium() ? describe : describe.skip)('in Chromium', () => {
  const currentPage = useBrowser();

  async function open(module: string, files: Record<string, string> = {}) {
    const folder = folderWith(files);
    expect(relata(folder, 'diagram', module, '--html', 'out.html')).toMatchObject({ status: 0, stderr: '' });
    await currentPage().goto(pathToFileURL(join(folder, 'out.html')).href);
    return currentPage();
  }

  test("Mermaid's own parser accepts any names, and draws them as text", async () => {
    const classes = ODD_NAMES.map((name) => classNamed(name));
    classes.forEach((entityClass, position) => {
      Property({ type: 'int' })(entityClass.prototype, 'id');
      Property({ type: 'string' })(entityClass.prototype, ODD_NAMES.at(position - 1)!);
      Navigation(() => classes.at(position - 1)!)(entityClass.prototype, ODD_NAMES[position]!);
    });
    const page = currentPage();
    await page.addScriptTag({ path: join(ROOT, 'test/mermaid/node_modules/mermaid/dist/mermaid.min.js') });
    const diagram = JSON.stringify(buildModel({ entities: classes }).toMermaid());
    await page.evaluate(
      `mermaid.render('drawn', ${diagram}).then(({ svg }) => { document.body.innerHTML = svg; })`,
    );
    expect([await page.locator('g.node').count(), await page.locator('img').count()]).toEqual([
      ODD_NAMES.length,
      0,
    ]);
    expect(await page.locator('svg').textContent()).toContain('😀 名前');
  });

  test("a click on one of Chinook's relationships shows its explanation, and the search narrows the list", async () => {
    const page = await open(join(ROOT, 'examples/chinook/model.ts'));
    expect([await page.locator('.box').count(), await page.locator('.line').count()]).toEqual([11, 11]);
    const { x, y, width, height } = (await page.locator('.line .stroke').first().boundingBox())!;
    await page.mouse.click(x + width / 2, y + height / 2);
    expect(await page.locator('aside').innerText()).toContain('The foreign key is Album.artistId, because');
    await page.fill('#search', 'UNITPRICE');
    expect(await page.locator('nav li:visible').allInnerTexts()).toEqual(['InvoiceLine', 'Track']);
  });

  test('with 200 entities, the one that is searched for comes into view, large enough to read', async () => {
    const classes = times(
      200,
      (n) =>
        `@Entity() export class E${n} { @Key() id!: number; @Navigation(() => E${n >> 1}) up?: object; }`,
    );
    const page = await open('big.ts', {
      'big.ts': `import { Entity, Key, Navigation } from 'relata';\n${classes.join('\n')}`,
    });
    await page.fill('#search', 'e142');
    await page.press('#search', 'Enter');
    const { x, y, height } = (await page.locator('.box.selected').boundingBox())!;
    expect([x > 200 && x < 1100, y > 0 && y < 860, height > 18]).toEqual([true, true, true]);
  });

  test('any name stays text in the page', async () => {
    const source = `import { buildModel, Entity, Key, Navigation } from 'relata';
      for (const name of ${JSON.stringify(ODD_NAMES)}) {
        class Odd {} Entity({ name })(Odd); Key()(Odd.prototype, 'id'); Navigation(() => Odd)(Odd.prototype, name);
      }
      export const model = buildModel();`;
    const page = await open('odd.ts', { 'odd.ts': source });
    expect(await page.locator('nav button').allTextContents()).toEqual(ODD_NAMES.toSorted());
    expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 1]);
  });
});
