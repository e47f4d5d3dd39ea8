import { Navigation, Property, Required, type Ref } from 'relata';
import { Track } from './catalogue';
import { Customer } from './people';

export class Invoice {
  @Property() invoiceId!: number;
  @Required() customerId!: number;
  @Required() invoiceDate!: Date;
  @Property({ maxLength: 70 }) billingAddress?: string;
  @Property({ maxLength: 40 }) billingCity?: string;
  @Property({ maxLength: 40 }) billingState?: string;
  @Property({ maxLength: 40 }) billingCountry?: string;
  @Property({ maxLength: 10 }) billingPostalCode?: string;
  @Required() @Property({ type: 'decimal', precision: 10, scale: 2 }) total!: string;

  @Navigation(() => Customer) customer!: Ref<Customer>;
  @Navigation(() => [InvoiceLine]) lines: InvoiceLine[] = [];
}

export class InvoiceLine {
  @Property() invoiceLineId!: number;
  @Required() invoiceId!: number;
  @Required() trackId!: number;
  @Required() @Property({ type: 'decimal', precision: 10, scale: 2 }) unitPrice!: string;
  @Required() @Property({ type: 'int' }) quantity!: number;

  @Navigation(() => Invoice) invoice!: Ref<Invoice>;
  @Navigation(() => Track) track!: Ref<Track>;
}
