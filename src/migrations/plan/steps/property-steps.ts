import type { Property } from '../../../model';
import { shown } from '../../../util/text';
import { valueKey } from '../../../values/value-key';
import { lacksValues } from '../../match/existing-rows';
import { nameOf } from '../../match/names';
import { tagged } from '../../migration';
import { typeText } from '../type-changes';
import { commentFact, differences, optionalFact, positiveFacts } from './facts';
import type { StepList } from './step-list';

/** The position of the column's name among a property's facts. */
const COLUMN = 2;

export function describeProperty(list: StepList, property: Property, isOfOldType: boolean): void {
  const { matching } = list;
  const old = matching.properties.oldOf(property);
  const isLacking = lacksValues(matching, property);
  if (!old || isLacking) list.touchProperty(property);
  if (
    !old &&
    (!isOfOldType || (property.isShadow && property.isForeignKey)) &&
    !list.answers.fills.has(property)
  ) {
    return;
  }
  const name = nameOf(property);
  const fill = fillText(list, property);
  if (!old) {
    const facts = positiveFacts(propertyFacts(property)).filter((fact) => fact !== `column ${property.name}`);
    return list.add('add', name, `Add ${name}: ${facts.join(', ')}.${fill}`);
  }
  const hasMoved = matching.types.newOf(old.declaringType) !== property.declaringType;
  if (old.name !== property.name || hasMoved) {
    list.add('rename', nameOf(old), `Rename ${nameOf(old)} to ${name}.`);
  }
  if (isSameProperty(old, property) && !fill) return;
  const oldFacts = propertyFacts(old);
  const facts = propertyFacts(property);
  if (oldFacts.some((fact, position) => position !== COLUMN && fact !== facts[position])) {
    list.touchProperty(property);
  }
  // A column that follows its property's new name is not worth a step of its own.
  if (old.column === old.name && property.column === property.name) oldFacts[COLUMN] = facts[COLUMN]!;
  const changes = differences(oldFacts, facts);
  if (changes || fill) list.add('change', name, `Change ${name}${changes && `: ${changes}`}.${fill}`);
}

function fillText(list: StepList, property: Property): string {
  const answer = list.answers.fills.get(property);
  const fill = answer && tagged(answer);
  if (fill?.kind === 'fill') return ` Rows with no value get ${shown(fill.value)}.`;
  if (fill?.kind !== 'fill with SQL') return '';
  return ` Rows with no value get ${typeof fill.sql === 'string' ? fill.sql : 'the result of SQL'}.`;
}

function propertyFacts(property: Property): string[] {
  const { defaultSql, defaultValue, computedColumnSql, values, generation } = property;
  const defaultText = defaultSql ?? (defaultValue === undefined ? undefined : valueText(defaultValue));
  return [
    typeText(property),
    property.isNullable ? 'optional' : 'required',
    `column ${property.column}`,
    optionalFact('default', defaultText),
    generation === undefined || generation === 'default' ? 'no generated value' : `generated (${generation})`,
    computedColumnSql === undefined ? 'no formula' : `computed as ${computedColumnSql}`,
    values ? `one of ${values.map(valueText).join(', ')}` : 'no list of values',
    property.isRowVersion ? 'row version' : 'no row version',
    optionalFact('enum type', property.enumType),
    optionalFact('collation', property.collation),
    commentFact(property),
  ];
}

function valueText(value: unknown): string {
  return typeof value === 'string'
    ? `'${value}'`
    : shown(value).startsWith('an ')
      ? String(valueKey(value))
      : shown(value);
}

/** A quick test for the thousands of properties that do not change. It may miss that two are the same. */
function isSameProperty(a: Property, b: Property): boolean {
  return (Object.keys(a) as (keyof Property)[]).every(
    (name) => name === 'declaringType' || a[name] === b[name],
  );
}
