import { model } from './model';

for (const { kind, dependent, foreignKey, principal, isRequired, deleteBehavior } of model.relationships) {
  const key = `${dependent.name}.${foreignKey.map(({ name }) => name).join()}`;
  const need = isRequired ? 'required' : 'optional';
  console.log(`${key.padEnd(25)} -> ${principal.name.padEnd(10)} ${kind}, ${need}, ${deleteBehavior}`);
}
