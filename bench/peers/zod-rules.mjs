// customers.schema.json in zod.
import { z } from "zod";

const text = () => z.string().trim();
const lower = () => text().toLowerCase();
const digits = () => z.string().overwrite((v) => v.replace(/\D+/g, ""));
const collapse = (v) => v.replace(/\s+/g, " ");
const upTo = (max) => (v) => +v >= 0 && +v <= max;

export const Customer = z
  .object({
    first_name: lower().regex(/^\p{L}+$/u),
    last_name: lower().regex(/^\p{L}+$/u),
    middle_name: lower()
      .overwrite((v) => v || "none")
      .regex(/^[a-z]+$/),
    email: lower().pipe(z.email()),
    age: digits().min(1).refine(upTo(150)),
    salary: digits(),
    score: text()
      .regex(/^[-+]?\d+(\.\d+)?$/)
      .refine(upTo(100)),
    user_id: text()
      .toUpperCase()
      .overwrite((v) => v.padStart(10, "0"))
      .regex(/^[A-Z0-9]+$/),
    employee_id: text()
      .overwrite((v) => v.padStart(8, "0"))
      .regex(/^\d+$/),
    website: lower()
      .overwrite((v) => `https://${v.replace(/^https?:\/\//, "")}`)
      .pipe(z.url()),
    ip_addr: text().pipe(z.union([z.ipv4(), z.ipv6()])),
    bio: z
      .string()
      .overwrite((v) =>
        collapse(v.replace(/<[^>]*>/g, ""))
          .trim()
          .slice(0, 500),
      )
      .regex(/^[ -~]*$/),
    description: text().overwrite((v) => collapse(v.replace(/[\r\n]/g, ""))),
    status: text()
      .toUpperCase()
      .pipe(z.enum(["ACTIVE", "INACTIVE", "PENDING"])),
    category: lower().regex(/^[a-z]+$/),
    created_at: text().pipe(z.iso.date()),
    updated_at: text().pipe(z.iso.date()),
    phone: digits()
      .overwrite((v) => v.padStart(10, "0"))
      .length(10),
    uuid: lower().pipe(z.guid()),
    password: text().min(1),
    confirm_password: text().min(1),
  })
  .refine((r) => r.updated_at >= r.created_at && r.confirm_password === r.password);
