/** A field's first and last positions, counted from 1 as the NACHA rules do. */
export interface Field {
  first: number;
  last: number;
  /** `digits` is a number that names something, and so stays text. */
  type: "text" | "digits" | "int" | "bigint";
}

/** The fields of one kind of record, by column name. */
export type Layout = Readonly<Record<string, Field>>;

const text = (first: number, last: number): Field => ({ first, last, type: "text" });
const digits = (first: number, last: number): Field => ({ first, last, type: "digits" });
const int = (first: number, last: number): Field => ({ first, last, type: "int" });

export const FILE_HEADER: Layout = {
  immediate_destination: text(4, 13),
  immediate_origin: text(14, 23),
  file_creation_date: digits(24, 29),
  file_creation_time: digits(30, 33),
  file_id_modifier: text(34, 34),
  immediate_destination_name: text(41, 63),
  immediate_origin_name: text(64, 86),
  reference_code: text(87, 94),
};

const BATCH_HEADER_END: Layout = {
  effective_entry_date: text(70, 75),
  settlement_date: text(76, 78),
  originator_status_code: int(79, 79),
  odfi_identification: digits(80, 87),
  batch_number: int(88, 94),
};

const BATCH_HEADER: Layout = {
  service_class_code: int(2, 4),
  company_name: text(5, 20),
  company_discretionary_data: text(21, 40),
  company_identification: text(41, 50),
  standard_entry_class_code: text(51, 53),
  company_entry_description: text(54, 63),
  company_descriptive_date: text(64, 69),
  ...BATCH_HEADER_END,
};

const IAT_BATCH_HEADER: Layout = {
  service_class_code: int(2, 4),
  iat_indicator: text(5, 20),
  foreign_exchange_indicator: text(21, 22),
  foreign_exchange_reference_indicator: int(23, 23),
  foreign_exchange_reference: text(24, 38),
  iso_destination_country_code: text(39, 40),
  originator_identification: text(41, 50),
  standard_entry_class_code: text(51, 53),
  company_entry_description: text(54, 63),
  iso_originating_currency_code: text(64, 66),
  iso_destination_currency_code: text(67, 69),
  ...BATCH_HEADER_END,
};

const ENTRY_START: Layout = {
  transaction_code: int(2, 3),
  rdfi_identification: digits(4, 11),
  check_digit: digits(12, 12),
};
const ENTRY_END: Layout = { addenda_record_indicator: int(79, 79), trace_number: digits(80, 94) };

const ENTRY: Layout = {
  ...ENTRY_START,
  dfi_account_number: text(13, 29),
  amount: int(30, 39),
  identification_number: text(40, 54),
  individual_name: text(55, 76),
  discretionary_data: text(77, 78),
  ...ENTRY_END,
};

const IAT_ENTRY: Layout = {
  ...ENTRY_START,
  addenda_records: int(13, 16),
  amount: int(30, 39),
  dfi_account_number: text(40, 74),
  ofac_screening_indicator: text(77, 77),
  secondary_ofac_screening_indicator: text(78, 78),
  ...ENTRY_END,
};

const TRACE: Layout = { trace_number: digits(80, 94) };
const ORIGINAL: Layout = { original_trace: text(7, 21), original_rdfi: text(28, 35) };
const OF_ENTRY: Layout = { entry_detail_sequence_number: int(88, 94) };
const PAYMENT: Layout = { payment_related_information: text(4, 83), sequence_number: int(84, 87), ...OF_ENTRY };
const CHANGE: Layout = { change_code: text(4, 6), ...ORIGINAL, corrected_data: text(36, 70), ...TRACE };
const RETURN: Layout = {
  return_code: text(4, 6),
  ...ORIGINAL,
  date_of_death: text(22, 27),
  addenda_information: text(36, 79),
  ...TRACE,
};
const DISPUTED_RETURN: Layout = {
  original_entry_trace_number: text(7, 21),
  original_receiving_dfi_identification: text(28, 35),
  return_trace_number: text(39, 53),
  return_settlement_date: text(54, 56),
  return_reason_code: text(57, 58),
  ...TRACE,
};

const ADDENDA = new Map<string, Layout>([
  ["05", PAYMENT],
  ["98", CHANGE],
  ["99", RETURN],
  [
    "02",
    {
      reference_information_one: text(4, 10),
      reference_information_two: text(11, 13),
      terminal_identification: text(14, 19),
      transaction_serial: text(20, 25),
      transaction_date: text(26, 29),
      authorization_code: text(30, 35),
      terminal_location: text(36, 62),
      terminal_city: text(63, 77),
      terminal_state: text(78, 79),
      ...TRACE,
    },
  ],
  [
    "98_refused",
    {
      refused_change_code: text(4, 6),
      ...ORIGINAL,
      corrected_data: text(36, 64),
      change_code: text(65, 67),
      trace_sequence_number: text(68, 74),
      ...TRACE,
    },
  ],
  [
    "99_dishonored",
    { dishonored_return_reason_code: text(4, 6), ...DISPUTED_RETURN, addenda_information: text(59, 79) },
  ],
  [
    "99_contested",
    {
      contested_return_code: text(4, 6),
      ...DISPUTED_RETURN,
      date_original_entry_returned: text(22, 27),
      original_settlement_date: text(36, 38),
      contested_dishonored_return_trace_number: text(59, 73),
      contested_dishonored_return_settlement_date: text(74, 76),
      contested_dishonored_return_reason_code: text(77, 78),
    },
  ],
]);

function bank(name: string, qualifier: string, id: string, country: string): Layout {
  return { [name]: text(4, 38), [qualifier]: text(39, 40), [id]: text(41, 74), [country]: text(75, 77), ...OF_ENTRY };
}

const IAT_ADDENDA = new Map<string, Layout>([
  [
    "10",
    {
      ...OF_ENTRY,
      transaction_type_code: text(4, 6),
      foreign_payment_amount: { first: 7, last: 24, type: "bigint" },
      foreign_trace_number: text(25, 46),
      receiving_company_name: text(47, 81),
    },
  ],
  ["11", { originator_name: text(4, 38), originator_street_address: text(39, 73), ...OF_ENTRY }],
  ["12", { originator_city_state_province: text(4, 38), originator_country_postal_code: text(39, 73), ...OF_ENTRY }],
  ["13", bank("odfi_name", "odfi_identification_number_qualifier", "odfi_identification", "odfi_branch_country_code")],
  ["14", bank("rdfi_name", "rdfi_identification_number_qualifier", "rdfi_identification", "rdfi_branch_country_code")],
  ["15", { receiver_identification_number: text(4, 18), receiver_street_address: text(19, 53), ...OF_ENTRY }],
  ["16", { receiver_city_state_province: text(4, 38), receiver_country_postal_code: text(39, 73), ...OF_ENTRY }],
  ["17", PAYMENT],
  [
    "18",
    {
      ...bank(
        "foreign_correspondent_bank_name",
        "foreign_correspondent_bank_id_number_qualifier",
        "foreign_correspondent_bank_id_number",
        "foreign_correspondent_bank_branch_country_code",
      ),
      sequence_number: int(84, 87),
    },
  ],
  ["98", CHANGE],
  ["99", RETURN],
]);

const BATCH_COUNTS: Layout = { entry_addenda_count: int(5, 10), entry_hash: int(11, 20) };
const FILE_COUNTS: Layout = { batch_count: int(2, 7), entry_addenda_count: int(14, 21), entry_hash: int(22, 31) };

/** The layouts that a batch's entry class selects. */
export interface Family {
  header: Layout;
  entry: Layout;
  /** By `addenda_type`. */
  addenda: ReadonlyMap<string, Layout>;
  control: Layout;
  fileControl: Layout;
}

export const DOMESTIC: Family = {
  header: BATCH_HEADER,
  entry: ENTRY,
  addenda: ADDENDA,
  control: { ...BATCH_COUNTS, total_debit: int(21, 32), total_credit: int(33, 44) },
  fileControl: { ...FILE_COUNTS, total_debit: int(32, 43), total_credit: int(44, 55) },
};

export const INTERNATIONAL: Family = { ...DOMESTIC, header: IAT_BATCH_HEADER, entry: IAT_ENTRY, addenda: IAT_ADDENDA };

/** Accounting advices (ADV) have wider amounts. */
export const ADVICE: Family = {
  ...DOMESTIC,
  entry: { ...ENTRY, dfi_account_number: text(13, 27), amount: int(28, 39) },
  control: { ...BATCH_COUNTS, total_debit: int(21, 40), total_credit: int(41, 60) },
  fileControl: { ...FILE_COUNTS, total_debit: int(32, 51), total_credit: int(52, 71) },
};
