import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type Page } from 'playwright-core';

const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (name) => `--disable-${name}`,
);

export function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, 'chromium')).find((path) => existsSync(path));
}

/** Gives each test an offline page, and fails it if the page throws or asks the network for anything. */
export function useBrowser(): () => Page {
  let browser: Browser;
  let page: Page;
  const mishaps: string[] = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: [...FLAGS, '--no-first-run'] });
  });
  beforeEach(async () => {
    page = await browser.newPage({ offline: true, viewport: { width: 1440, height: 860 } });
    page.on('pageerror', (error) => mishaps.push(error.message));
    page.on('request', (request) => request.url().startsWith('file:') || mishaps.push(request.url()));
  });
  afterEach(() => expect(mishaps.splice(0)).toEqual([]));
  afterAll(() => browser.close());
  return () => page;
}
