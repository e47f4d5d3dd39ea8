import { Key, Navigation, Property, Required } from 'relata';
import { Tracker } from 'relata/store';
import { modelOf } from '../support/models';
import { make } from '../support/objects';

class Panel {
  @Key() id!: number;
  @Navigation(() => [Widget]) widgets: Widget[] = [];
}

class Widget {
  @Key() id!: number;
  @Required() panelId!: number;
  @Property() width: number = 0;
  @Property({ type: 'json' }) settings: object = {};
  @Property() seenAt: Date = new Date(0);
  @Property() icon: Uint8Array = new Uint8Array();
}

function attachPanel() {
  const [tracker, widget] = [new Tracker(modelOf(Panel)), make(Widget, { id: 1 })];
  const panel = make(Panel, { id: 1, widgets: [widget] });
  tracker.attach(panel);
  return { tracker, panel, widget, written: () => tracker.preview().map(({ properties }) => properties) };
}

test.each(['settings', 'seenAt', 'icon'] as const)(
  'a new object in %s of an attached entity is written once, even if it equals the old one',
  (member) => {
    const { tracker, widget, written } = attachPanel();
    expect(written()).toEqual([]);
    Object.assign(widget, { [member]: new Widget()[member] });
    expect(written()).toEqual([[member]]);
    tracker.acceptChanges();
    expect(written()).toEqual([]);
  },
);

test("a copy that takes an attached entity's place is written in full", () => {
  const { panel, written } = attachPanel();
  panel.widgets = [make(Widget, { id: 1 })];
  expect(written()).toEqual([expect.arrayContaining(['width', 'settings', 'seenAt', 'icon'])]);
});
