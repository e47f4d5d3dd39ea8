import { mentions, type SchemaChange } from '../../alter';
import { nameOf, titleOf, titleOfAll } from '../match/names';

/** Names the parts of a table as the model does. */
export const TITLES: SchemaChange['titles'] = {
  ofColumn: ({ property }) => titleOf(property),
  ofRule(rule, table) {
    const relationship = rule.kind === 'foreign key' ? rule.source : undefined;
    const navigation = relationship?.dependentToPrincipal ?? relationship?.principalToDependent;
    if (navigation) return nameOf(navigation);
    const columns =
      rule.kind === 'check'
        ? table.columns.filter(({ name }) => mentions(rule.sql, name))
        : rule.mappedColumns;
    return columns.length > 0 ? titleOfAll(columns.map(({ property }) => property)) : nameOf(table.type);
  },
};
