import { ForeignKey, Navigation, Property, Required, type Ref } from 'relata';
import { Invoice } from './sales';

/**
 * No navigation leads to this base class, so it is not in the model. Its subclasses map the members that they
 * inherit from it.
 */
abstract class Contact {
  @Property({ maxLength: 70 }) address?: string;
  @Property({ maxLength: 40 }) city?: string;
  @Property({ maxLength: 40 }) state?: string;
  @Property({ maxLength: 40 }) country?: string;
  @Property({ maxLength: 10 }) postalCode?: string;
  @Property({ maxLength: 24 }) phone?: string;
  @Property({ maxLength: 24 }) fax?: string;
}

export class Employee extends Contact {
  @Property() employeeId!: number;
  @Required() @Property({ maxLength: 20 }) firstName!: string;
  @Required() @Property({ maxLength: 20 }) lastName!: string;
  @Property({ maxLength: 30 }) title?: string;
  @Property({ maxLength: 60 }) email?: string;
  @Property() birthDate?: Date;
  @Property() hireDate?: Date;
  // This foreign key's name follows no convention, so @ForeignKey has to name it.
  @ForeignKey('manager') reportsTo?: number;

  @Navigation(() => Employee) manager?: Ref<Employee>;
  @Navigation(() => [Employee]) reports: Employee[] = [];
  @Navigation(() => [Customer]) customers: Customer[] = [];
}

export class Customer extends Contact {
  @Property() customerId!: number;
  @Required() @Property({ maxLength: 40 }) firstName!: string;
  @Required() @Property({ maxLength: 20 }) lastName!: string;
  @Property({ maxLength: 80 }) company?: string;
  @Required() @Property({ maxLength: 60 }) email!: string;
  @Property() supportRepId?: number;

  @Navigation(() => Employee) supportRep?: Ref<Employee>;
  @Navigation(() => [Invoice]) invoices: Invoice[] = [];
}
