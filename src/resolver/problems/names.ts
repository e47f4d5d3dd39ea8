import type { KeyNameFact } from '../../declare';
import { diagnostic, memberText, type Diagnostic } from '../../model';
import { listed, namesOf, quoted, shown } from '../../util/text';
import type { PropertyDraft, TypeDraft } from '../drafts';

export function namingGaveNoName(kind: string, result: unknown): Diagnostic {
  const message = `naming.${kind} returned ${shown(result)}. Return a string that is not empty.`;
  return diagnostic('invalid-argument', undefined, undefined, message);
}

export function tablesShareName(types: readonly TypeDraft[]): Diagnostic {
  const last = types.at(-1)!;
  const message =
    `${listed(namesOf(types))} map to one table, ${last.table}. ` +
    `Give ${last.name} another table: @Entity({ table: '…' }), or toTable('…').`;
  return diagnostic('duplicate-table', last.name, undefined, message);
}

export function columnsShareName(property: PropertyDraft, rival: PropertyDraft): Diagnostic {
  const { declaringType, name, column } = property;
  const message =
    `${memberText(rival)} and ${memberText(property)} map to one column, ${declaringType.table}.${column}. ` +
    "Give one of them another column: @Property({ column: '…' }), or hasColumnName('…').";
  return diagnostic('duplicate-column', declaringType.name, name, message);
}

export function constraintsShareName(type: TypeDraft, rival: TypeDraft, name: string): Diagnostic {
  const holders = type === rival ? type.name : `${rival.name} and ${type.name}`;
  const message = `Two constraints or indexes of ${holders} are called ${name}. Rename one of them, or remove its name so that a name is generated.`;
  return diagnostic('duplicate-constraint', type.name, undefined, message);
}

export function keyNameFindsNoKey(type: TypeDraft, { name, properties }: KeyNameFact): Diagnostic {
  const finding =
    properties.length === 0
      ? 'has no primary key constraint of its own. Remove the call.'
      : `has no key with those properties in that order. Add hasAlternateKey(${quoted(properties)}), or correct the names.`;
  const message = `hasKeyName(${quoted([name, ...properties])}) is used on ${type.name}, which ${finding}`;
  return diagnostic('conflicting-settings', type.name, undefined, message);
}
