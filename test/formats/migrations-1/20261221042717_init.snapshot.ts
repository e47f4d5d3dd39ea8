// The model after the migration beside this file. Do not edit it.
import type { Snapshot } from 'relata/migrations';

export const snapshot: Snapshot = {
  format: 1,
  types: [
    {
      name: 'Address',
      table: 'Order',
      sharesOwnerTable: true,
      properties: [
        { name: 'orderId', type: 'bigint', column: 'id', isShadow: true },
        { name: 'city', type: 'string', column: 'address_city' },
      ],
      keys: [{ name: 'PK_Order', properties: ['orderId'], isPrimary: true }],
      relationships: [
        {
          name: 'FK_Order_Order_id',
          foreignKey: ['orderId'],
          principal: 'Order',
          principalKey: ['id'],
          deleteBehavior: 'Cascade',
          isOneToOne: true,
          isRequired: true,
          isOwnership: true,
          principalToDependent: 'address',
        },
      ],
    },
    {
      name: 'Gift',
      table: 'Order',
      baseType: 'Order',
      discriminatorValue: 'gift',
      properties: [{ name: 'note', type: 'string', isNullable: true }],
    },
    {
      name: 'Label',
      table: 'Label',
      properties: [
        { name: 'id', type: 'int', generation: 'increment' },
        { name: 'text', type: 'string' },
      ],
      keys: [{ name: 'PK_Label', properties: ['id'], isPrimary: true }],
      checks: [{ name: 'has_text', sql: "text <> ''" }],
      seedRows: [
        [
          ['id', 1],
          ['text', 'first'],
        ],
      ],
    },
    {
      name: 'Line',
      table: 'Line',
      properties: [
        { name: 'orderId', type: 'bigint', isShadow: true },
        { name: 'id', type: 'int', isShadow: true, generation: 'ordinal' },
        { name: 'price', type: 'decimal', precision: 10, scale: 2 },
      ],
      keys: [{ name: 'PK_Line', properties: ['orderId', 'id'], isPrimary: true }],
      relationships: [
        {
          name: 'FK_Line_Order_orderId',
          foreignKey: ['orderId'],
          principal: 'Order',
          principalKey: ['id'],
          deleteBehavior: 'Cascade',
          isRequired: true,
          isOwnership: true,
          principalToDependent: 'lines',
        },
      ],
    },
    {
      name: 'Order',
      table: 'Order',
      discriminator: 'kind',
      discriminatorValue: 'Order',
      properties: [
        { name: 'id', type: 'bigint', generation: 'increment' },
        {
          name: 'placedAt',
          type: 'datetime',
          generation: 'default',
          defaultValue: '2026-01-02T03:04:05.678Z',
        },
        { name: 'photo', type: 'binary', isNullable: true, generation: 'default', defaultValue: '00ff' },
        {
          name: 'sizes',
          type: 'int',
          isArray: true,
          isNullable: true,
          generation: 'default',
          defaultValue: '[1,2]',
        },
        { name: 'state', type: 'string', isNullable: true, maxLength: 8, values: ['new', 'paid'] },
        { name: 'code', type: 'string', isNullable: true, maxLength: 9 },
        { name: 'old', type: 'int', isNullable: true },
        { name: 'kind', type: 'string', isShadow: true },
        { name: 'labelId', type: 'int', isNullable: true, isShadow: true },
      ],
      keys: [{ name: 'PK_Order', properties: ['id'], isPrimary: true }],
      indexes: [
        { name: 'IX_Order_code', properties: ['code'], isUnique: true, filter: 'code > 0' },
        { name: 'IX_Order_labelId', properties: ['labelId'] },
      ],
      relationships: [
        {
          name: 'FK_Order_Label_labelId',
          foreignKey: ['labelId'],
          principal: 'Label',
          principalKey: ['id'],
          deleteBehavior: 'ClientSetNull',
          dependentToPrincipal: 'label',
          principalToDependent: 'orders',
        },
      ],
    },
  ],
};
