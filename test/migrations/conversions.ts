import { modelFrom, type Member } from './support';

const UUID = 'f47ac10b-58cc-4372-a567-0e02b2c3d479';
const MONEY: Member = ['decimal?', { precision: 5, scale: 2 }];

/** The old type, the new type, a value before and after, and old values that cannot be converted. */
export const CONVERSIONS: [Member, Member, unknown, unknown, ...unknown[]][] = [
  ['string?', 'int?', '-007', -7, 'abc', '', '1.5', '12 ', '99999999999999999999'],
  ['string?', 'bigint?', '9007199254740993', 9007199254740993n, '9223372036854775808'],
  ['string?', 'float?', '1.5e3', 1500, '1e999', '1e-400', 'NaN', '0.12345678901234567890123'],
  ['string?', MONEY, '1.5', '1.50', '1.555', '1000', '1,5', '1e-400'],
  ['string?', 'boolean?', 'TRUE', true, 'yes'],
  [
    'string?',
    'datetime?',
    '2030-01-31T12:00:00.250+02:00',
    new Date('2030-01-31T10:00:00.250Z'),
    '2030-02-30',
    'now',
    '2030-01-31 12:00:00.0001',
  ],
  ['string?', 'date?', '2028-02-29', '2028-02-29', '2029-02-29', '1/2/2030'],
  ['string?', 'time?', '13:45:00', '13:45:00', '25:00:00'],
  ['string?', 'uuid?', UUID, UUID, 'abc'],
  ['string?', 'json?', '{"a":[1]}', { a: [1] }, '{a'],
  ['string?', 'binary?', 'é😀', Buffer.from('é😀')],
  ['binary?', 'string?', Buffer.from('é😀'), 'é😀', Buffer.from([0xff]), Buffer.from([0x61, 0x80])],
  ['int?', 'string?', 12, '12'],
  ['int?', 'boolean?', 1, true, 2],
  ['int?', MONEY, 12, '12.00', 1000],
  ['bigint?', 'int?', 12n, 12, 2n ** 60n],
  ['bigint?', 'float?', 12n, 12, 9007199254740993n],
  ['float?', 'int?', 3, 3, 3.5],
  ['float?', 'string?', 0.1 + 0.2, '0.30000000000000004'],
  ['decimal?', MONEY, '1.5', '1.50', '1.005'],
  ['decimal?', 'string?', '100', '100'],
  [MONEY, 'float?', '1.10', 1.1],
  ['boolean?', 'string?', false, 'false'],
  ['boolean?', 'int?', true, 1],
  ['datetime?', 'string?', new Date('2030-01-31T10:00:00.250Z'), '2030-01-31T10:00:00.250Z'],
  ['datetime?', 'date?', new Date('2030-01-31'), '2030-01-31', new Date('2030-01-31T00:00:01Z')],
  ['date?', 'datetime?', '2030-01-31', new Date('2030-01-31')],
  ['time?', 'string?', '13:45:00', '13:45:00'],
  ['binary?', 'int?', null, null, Buffer.from([1])],
  [['int?', { array: true }], 'json?', [1, 2], [1, 2]],
];

/** The model before or after all of the conversions. */
export function convertingModel(side: 0 | 1) {
  return modelFrom({ Post: Object.fromEntries(CONVERSIONS.map((each, at) => [`p${at}`, each[side]])) });
}

export const CONVERSION_ANSWERS = CONVERSIONS.map((_, at) => ({ noRows: `Post.p${at}` }));
