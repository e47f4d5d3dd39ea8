import {
  isToPrincipal,
  type AnyNavigation,
  type EntityType,
  type Property,
  type RowLayout,
} from '../../../model';
import { named, sql, type ColumnCodec, type Expression } from '../../../sql';
import type { AliasedTable } from '../../conditions/aliased-table';
import { withRoundedCounts } from '../../conditions/condition';
import type { StoreContext } from '../../store-context';
import { isOptionalOwned, propertiesInside, rowTypeOf, staysInRow } from '../members';
import type { Count, Include, Output } from '../parse/query';
import type { RowReader } from '../row-reader';
import type { RawRow } from '../select-list';
import { MAIN, parentKeyPropertiesOf } from '../select/select-builder';
import type { Projection, Sources } from '../select/select-plan';

/** One column of a statement's result. */
export interface ResultColumn {
  readonly codec: ColumnCodec;
  readonly name: string;
}

/** An included navigation to other rows, and the columns with the key by which those rows are found. */
export interface Link {
  readonly include: Include;
  readonly key: readonly ResultColumn[];
}

/** The columns that one statement of `read` selects: only those that the objects and their includes need. */
export class ReadColumns {
  readonly projection: Projection;
  readonly links: Link[] = [];
  readonly #reader: RowReader;
  readonly #names: readonly string[];
  /** The positions, in the reader's codecs, of the table's own columns. */
  readonly #positions = new Set<number>();
  readonly #counts: Count[] = [];
  /** The navigations whose key is read from the principal's table. */
  readonly #lookUps: AnyNavigation[] = [];

  constructor(
    private readonly context: StoreContext,
    type: EntityType,
    output: Output,
  ) {
    this.#reader = context.readerOf(rowTypeOf(type));
    this.#names = this.#reader.selectList(MAIN).names;
    const { discriminator } = this.#reader.type;
    if (discriminator) this.#select(discriminator);
    this.#selectOutput(output);
    const counts = this.#counts.map((count) => ({
      ...count,
      where: withRoundedCounts(context, count.where),
    }));
    const details: Selected = { positions: [...this.#positions], counts, lookUps: this.#lookUps };
    this.projection = { columns: selectedColumns, details };
  }

  layoutOf(row: RawRow): RowLayout {
    return this.#reader.classOf(row, this.#names).layout;
  }

  columnOf(property: Property): ResultColumn {
    const position = this.#reader.positionOf(property);
    return { codec: this.#reader.codecs[position]!, name: this.#names[position]! };
  }

  nameOfCount(count: Count): string {
    return countName(this.#counts.indexOf(count));
  }

  #selectOutput({ properties, counts, includes }: Output): void {
    for (const property of properties) this.#select(property);
    this.#counts.push(...counts);
    for (const include of includes) {
      const { navigation } = include;
      if (!staysInRow(navigation)) {
        this.#link(include);
        continue;
      }
      if (isOptionalOwned(navigation)) {
        for (const property of propertiesInside(navigation.target)) this.#select(property);
      }
      this.#selectOutput(include.output);
    }
  }

  #link(include: Include): void {
    const { navigation } = include;
    const { relationship } = navigation;
    if (!isToPrincipal(navigation) || !this.context.comparesTextLoosely(relationship)) {
      const properties = isToPrincipal(navigation) ? relationship.foreignKey : relationship.principalKey;
      for (const property of properties) this.#select(property);
      this.links.push({ include, key: properties.map((property) => this.columnOf(property)) });
      return;
    }
    // The database may match the foreign key 'ABC' to the key 'abc', so it is asked how the principal spells its key.
    this.links.push({ include, key: lookedUpKey(this.context, navigation, this.#lookUps.length) });
    this.#lookUps.push(navigation);
  }

  #select(property: Property): void {
    this.#positions.add(this.#reader.positionOf(property));
  }
}

/** The columns that say, in the rows of an included navigation, which parent each row belongs to. */
export function parentKeyColumnsOf(context: StoreContext, navigation: AnyNavigation): ResultColumn[] {
  return parentKeyColumns(context, parentKeyPropertiesOf(context, navigation));
}

function parentKeyColumns(context: StoreContext, properties: readonly Property[]): ResultColumn[] {
  return resultColumns(context, properties, 'parent');
}

function resultColumns(
  context: StoreContext,
  properties: readonly Property[],
  prefix: string,
): ResultColumn[] {
  return properties.map((property, position) => ({
    codec: context.codecOf(property),
    name: `${prefix}_${position}`,
  }));
}

interface Selected {
  readonly positions: readonly number[];
  readonly counts: readonly Count[];
  readonly lookUps: readonly AnyNavigation[];
}

function selectedColumns(
  { conditions, table, parentKey }: Sources,
  { positions, counts, lookUps }: Selected,
): Expression[] {
  const { context } = conditions;
  const own = context.readerOf(table.type).selectList(MAIN).expressions();
  const columns = [
    ...positions.map((position) => own[position]!),
    ...counts.map(({ navigation, where }, at) =>
      named(conditions.count(table, navigation, where), countName(at)),
    ),
    ...lookUps.flatMap((navigation, at) => {
      const principals = conditions.table(navigation.target);
      const where = table.refersTo(principals, navigation.relationship);
      return lookedUpKey(context, navigation, at).map((column) =>
        named(
          { kind: 'select', columns: [selected(principals, column)], from: principals.source(), where },
          column.name,
        ),
      );
    }),
    ...(parentKey ? parentKeyColumns(context, parentKey.properties) : []).map((column) =>
      named(selected(parentKey!.table, column), column.name),
    ),
  ];
  return columns.length > 0 ? columns : [named(sql`1`, 'unused')];
}

function countName(position: number): string {
  return `count_${position}`;
}

function lookedUpKey(
  context: StoreContext,
  { relationship }: AnyNavigation,
  position: number,
): ResultColumn[] {
  return resultColumns(context, relationship.principalKey, `key_${position}`);
}

function selected(table: AliasedTable, { codec }: ResultColumn): Expression {
  return codec.select(table.column(codec.mapping.property));
}
