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
        { name: 'town', type: 'string', column: 'address_town' },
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
          ['text', 'second'],
        ],
      ],
    },
    {
      name: 'LabelOrder',
      table: 'LabelOrder',
      isJoinEntity: true,
      properties: [
        { name: 'labelsId', type: 'int', isShadow: true },
        { name: 'ordersId', type: 'bigint', isShadow: true },
      ],
      keys: [{ name: 'PK_LabelOrder', properties: ['labelsId', 'ordersId'], isPrimary: true }],
      indexes: [{ name: 'IX_LabelOrder_ordersId', properties: ['ordersId'] }],
      relationships: [
        {
          name: 'FK_LabelOrder_Label_labelsId',
          foreignKey: ['labelsId'],
          principal: 'Label',
          principalKey: ['id'],
          deleteBehavior: 'Cascade',
          isRequired: true,
          isJoinEnd: true,
          skipNavigation: 'orders',
        },
        {
          name: 'FK_LabelOrder_Order_ordersId',
          foreignKey: ['ordersId'],
          principal: 'Order',
          principalKey: ['id'],
          deleteBehavior: 'Cascade',
          isRequired: true,
          isJoinEnd: true,
          skipNavigation: 'labels',
        },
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
        { name: 'code', type: 'int', isNullable: true },
        { name: 'total', type: 'bigint' },
        { name: 'kind', type: 'string', isShadow: true },
      ],
      keys: [{ name: 'PK_Order', properties: ['id'], isPrimary: true }],
      indexes: [{ name: 'IX_Order_code', properties: ['code'], isUnique: true, filter: 'code > 0' }],
    },
  ],
};
