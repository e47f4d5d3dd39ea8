import { diagnostic, memberText, type Diagnostic } from '../../model';
import type { NavigationDraft, TypeDraft } from '../drafts';
import { keylessBy } from '../type-drafts';
import { builderText } from './describe';

function hasNoKey(type: TypeDraft): string {
  return `${type.name} has no key, because of ${keylessBy(type)!.reason}`;
}

export function keylessTypeCannot(type: TypeDraft, what: string, advice: string): Diagnostic {
  const message = `${hasNoKey(type)}, so it cannot ${what}. ${advice}`;
  return diagnostic('invalid-keyless-type', type.name, undefined, message);
}

export function navigationNeedsKey(navigation: NavigationDraft, keyless: TypeDraft): Diagnostic {
  const { declaringType, name } = navigation;
  const message =
    `${memberText(navigation)} cannot be mapped: ${hasNoKey(keyless)}. A class with no key can have references to entities, ` +
    'but it has no collections or owned objects, and no navigation can lead to it. ' +
    `To leave the member out, write ${builderText(declaringType, `ignore('${name}')`)}.`;
  return diagnostic('invalid-keyless-type', declaringType.name, name, message);
}

export function viewIgnoresKey(type: TypeDraft): Diagnostic {
  const message =
    `${type.name} is mapped to a view, so hasKey() has no effect: its rows are never tracked or saved. ` +
    'Remove hasKey(). To save rows through a view that the database can update, call toTable() in place of toView().';
  return diagnostic('invalid-keyless-type', type.name, undefined, message);
}
