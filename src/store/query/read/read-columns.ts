import type { EntityType, Property } from '../../../model/model';
import type { RowLayout } from '../../../model/row-layout';
import type { ColumnCodec } from '../../../sql/column-codec';
import { named, sql } from '../../../sql/expressions';
import type { Expression } from '../../../sql/nodes';
import type { StoreContext } from '../../store-context';
import { isOptionalOwned, isToPrincipal, propertiesInside, rowTypeOf, staysInRow } from '../members';
import type { AnyNavigation, Count, Include, Output } from '../parse/query';
import type { RowReader } from '../row-reader';
import type { RawRow } from '../select-list';
import type { AliasedTable } from '../select/aliased-table';
import { MAIN, parentKeyPropertiesOf, type Projection, type Sources } from '../select/select-builder';
import { conditionShape } from '../select/shapes';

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
export class ReadColumns implements Projection {
  readonly shape: string;
  readonly links: Link[] = [];
  readonly #reader: RowReader;
  readonly #names: readonly string[];
  /** The positions, in the reader's codecs, of the table's own columns. */
  readonly #positions = new Set<number>();
  readonly #counts: Count[] = [];
  /** The links whose key is read from the principal's table. */
  readonly #lookUps: Link[] = [];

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
    let shape = `read ${[...this.#positions].join()}`;
    for (const { navigation, where } of this.#counts) {
      shape += ` count ${context.idOf(navigation)} ${conditionShape(context, where)}`;
    }
    for (const { include } of this.#lookUps) shape += ` key of ${context.idOf(include.navigation)}`;
    this.shape = shape;
  }

  columns({ conditions, table, parentKey }: Sources): Expression[] {
    const own = this.#reader.selectList(MAIN).expressions();
    const columns = [
      ...[...this.#positions].map((position) => own[position]!),
      ...this.#counts.map((count) =>
        named(conditions.count(table, count.navigation, count.where), this.nameOfCount(count)),
      ),
      ...this.#lookUps.flatMap((link) =>
        keyOfPrincipal(conditions.table(link.include.navigation.target), table, link),
      ),
      ...(parentKey ? parentKeyColumns(this.context, parentKey.properties) : []).map((column) =>
        named(selected(parentKey!.table, column), column.name),
      ),
    ];
    return columns.length > 0 ? columns : [named(sql`1`, 'unused')];
  }

  layoutOf(row: RawRow): RowLayout {
    return this.#reader.classOf(row, this.#names).layout;
  }

  columnOf(property: Property): ResultColumn {
    const position = this.#reader.positionOf(property);
    return { codec: this.#reader.codecs[position]!, name: this.#names[position]! };
  }

  nameOfCount(count: Count): string {
    return `count_${this.#counts.indexOf(count)}`;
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
    const link = {
      include,
      key: resultColumns(this.context, relationship.principalKey, `key_${this.#lookUps.length}`),
    };
    this.#lookUps.push(link);
    this.links.push(link);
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

function keyOfPrincipal(
  principals: AliasedTable,
  dependents: AliasedTable,
  { include, key }: Link,
): Expression[] {
  const where = dependents.refersTo(principals, include.navigation.relationship);
  return key.map((column) =>
    named(
      { kind: 'select', columns: [selected(principals, column)], from: principals.source(), where },
      column.name,
    ),
  );
}

function selected(table: AliasedTable, { codec }: ResultColumn): Expression {
  return codec.select(table.column(codec.mapping.property));
}
