// The 11 tables of Chinook, Luis Rocha's sample database of a music store.
import { buildModel } from 'relata';
import { Artist } from './catalogue';

export const model = buildModel({
  // Every other class is reached from this one.
  entities: [Artist],
  naming: { column: (name) => name.charAt(0).toUpperCase() + name.slice(1) },
});
