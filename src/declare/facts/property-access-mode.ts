/**
 * How a navigation is read and written: through the member itself (`Property`), through the field named
 * by `hasField` (`Field`), or through that field if there is one (`PreferField`, the default).
 */
export const PropertyAccessMode = Object.freeze({
  Field: 'Field',
  Property: 'Property',
  PreferField: 'PreferField',
});

/** The name of one of the access modes. */
export type PropertyAccessMode = keyof typeof PropertyAccessMode;
