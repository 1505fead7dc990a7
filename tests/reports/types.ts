// Compiled with the examples, and never run: what `records.groups` must take and give, and what it must refuse.
import type { Records } from "haricot";

declare class Customer {
  id: number;
  country?: string;
  invoices?: Invoice[];
  parent?: Customer;
}
declare class Invoice {
  id: number;
  issuedOn: string;
  paidAt?: Date;
  total: string;
  qty: number;
  isPaid: boolean;
  payload: any;
  customer?: Customer;
}

export async function takes(records: Records) {
  const [group] = await records.groups(Invoice, {
    by: ["paidAt:month", "customer.parent.country", "customerId", "isPaid"],
    sum: ["total", "qty"],
    max: ["paidAt"],
    filter: { isPaid: { eq: true } },
  });
  if (!group) return [];
  const { key, sum, max, count, filter } = group;
  const texts: (string | null)[] = [key.paidAt, key["customer.parent.country"], sum.total];
  const numbers: (number | null)[] = [key.customerId, sum.qty, count];
  const latest: Date | null = max.paidAt;
  // @ts-expect-error It was not asked for.
  texts.push(group.avg);
  // @ts-expect-error Nor was this.
  texts.push(key.issuedOn);
  // @ts-expect-error A decimal is text.
  const total: number | null = sum.total;
  return [
    texts,
    numbers,
    latest,
    total,
    filter && records.list(Invoice, { filter }),
    (await records.groups(Invoice))[0]?.count,
  ];
}

export const refuses = (records: Records) => [
  // @ts-expect-error No such field.
  records.groups(Invoice, { by: ["customer.contry"] }),
  // @ts-expect-error No such period.
  records.groups(Invoice, { by: ["paidAt:hour"] }),
  // @ts-expect-error A number has no periods.
  records.groups(Invoice, { by: ["qty:month"] }),
  // @ts-expect-error A record would count several times.
  records.groups(Customer, { sum: ["invoices.total"] }),
  // @ts-expect-error Too deep.
  records.groups(Invoice, { by: ["customer.parent.parent.country"] }),
  // @ts-expect-error A timestamp has no sum.
  records.groups(Invoice, { sum: ["paidAt"] }),
  // @ts-expect-error No such option.
  records.groups(Invoice, { by: ["qty"], where: {} }),
  // @ts-expect-error No such field, beside one that there is.
  records.groups(Invoice, { filter: { qty: { eq: 1 }, qtty: { eq: 1 } } }),
];
