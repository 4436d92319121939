import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Kind } from "../../../src/core/batch.js";
import { workbookSheets } from "../../../src/formats/xlsx/reader.js";
import { relationships, workbook, workbookParts } from "../../support/workbook.js";
import { contextOf, entriesOf, read } from "./read.js";

const fixture = (name) => readFileSync(new URL(`../../fixtures/xlsx/${name}`, import.meta.url));
const failure = (code, mention) => ({ code, message: expect.stringContaining(mention) });
const number = (address, value) => `<c r="${address}"><v>${value}</v></c>`;

describe("files of other programs", () => {
  const first = ["1", " Tea & cake ", "0.3", "true", "2024-01-31", "2024-01-31T09:30:00", "09:30:00", "30:05:00"];

  it("reads what openpyxl writes, and tells of its formulas without results", async () => {
    const { rows, lines, notices } = await read(fixture("openpyxl.xlsx"));
    expect(rows.slice(1)).toEqual([
      first,
      ["9007199254740991", "00712", "0.0000001", "false", "1850-06-01", "1999-12-31T23:59:59.500"],
    ]);
    expect(lines).toEqual([1, 2, 4]);
    expect(notices[1]).toEqual({ code: "formulas_without_values", message: expect.stringMatching(/2 formulas.*I2/) });
  });

  it("reads what LibreOffice writes, with its formulas' results", async () => {
    const { rows, kinds, notices } = await read(fixture("libreoffice.xlsx"));
    expect(rows[1]).toEqual([...first, "2"]);
    expect(rows[2].at(-1)).toBe("#DIV/0!");
    expect(kinds[1].slice(0, 5)).toEqual([Kind.Number, Kind.Text, Kind.Number, Kind.Boolean, Kind.Date]);
    expect(notices).toEqual([{ code: "sheets_skipped", message: expect.stringContaining('data: "Notes".') }]);
  });
});

describe("sheets", () => {
  const sheets = { Old: [["old"]], Chart: [], "Q1 & Q2": [["new"]], Blank: [[null, ""]] };
  const parts = workbookParts(sheets);
  const book = workbook(sheets, {
    "xl/workbook.xml": parts["xl/workbook.xml"].replace('name="Old"', '$& state="veryHidden"'),
    "xl/_rels/workbook.xml.rels": parts["xl/_rels/workbook.xml.rels"].replace(/(rId2.*?)worksheet/, "$1chartsheet"),
  });

  it("lists hidden sheets but no charts", async () => {
    expect(await workbookSheets(await entriesOf(book), contextOf())).toEqual(["Old", "Q1 & Q2", "Blank"]);
  });

  it("reads the first visible sheet, and names the others that have data", async () => {
    const notices = [{ code: "sheets_skipped", message: expect.stringContaining('1 other sheet with data: "Old".') }];
    expect(await read(book)).toMatchObject({ sheet: "Q1 & Q2", rows: [["new"]], notices });
  });

  it("reads a sheet by name or number", async () => {
    expect((await read(book, { sheet: "Old" })).rows).toEqual([["old"]]);
    expect(await read(book, { sheet: 3 })).toMatchObject({ sheet: "Blank", rows: [] });
    await expect(read(book, { sheet: "Chart" })).rejects.toMatchObject(failure("unknown_sheet", '"Old"'));
  });

  it("points to the sheets with data when the first is empty", async () => {
    await expect(read(workbook({ A: [], B: [[1]] }))).rejects.toMatchObject(failure("empty_file", '"B"'));
  });

  it("reads a sheet although another is damaged", async () => {
    const { rows, notices } = await read(workbook({ A: [[1]], B: "<row><<" }));
    expect([rows, notices[0].code]).toEqual([[["1"]], "sheets_skipped"]);
  });
});

describe("the grid", () => {
  const gaps = workbook({
    S: `<row r="2">${number("C2", 1)}<c r="E2" s="1"/></row><row r="3"><c/></row>
        <row r="5">${number("A5", 2)}</row><row r="9"><c t="str"><f>""</f><v></v></c></row>`,
  });

  it("holds rows from column A to their last value, without the blank ones", async () => {
    expect(await read(gaps)).toMatchObject({ rows: [["", "", "1"], ["2"]], lines: [2, 5], notices: [] });
  });

  it("keeps blank rows on request, up to the last with content", async () => {
    const { rows, lines } = await read(gaps, { keepEmptyRows: true });
    expect(rows).toEqual([[], ["", "", "1"], [], [], ["2"]]);
    expect(lines).toEqual([1, 2, 3, 4, 5]);
  });

  it("places cells and rows that lack addresses, are split, or come in another order", async () => {
    const S = `<row><c><v>1</v></c>${number("c1", 2)}<c><v>3</v></c></row>
      <row>${number("B4", 5)}${number("A4", 4)}</row><row r="4">${number("C4", 6)}</row><row><c><v>7</v></c></row>`;
    const rows = [["1", "", "2", "3"], ["4", "5", "6"], ["7"]];
    expect(await read(workbook({ S }))).toMatchObject({ rows, lines: [1, 4, 5] });
  });

  it("keeps batches small, however often a long text or a blank row repeats", async () => {
    const S = `${'<row><c t="s"><v>0</v></c></row>'.repeat(100)}<row r="100000"><c><v>1</v></c></row>`;
    const book = workbook({ S }, { "xl/sharedStrings.xml": `<sst><si><t>${"x".repeat(30_000)}</t></si></sst>` });
    const { rows, batchSizes } = await read(book, { keepEmptyRows: true });
    expect(rows.length).toBe(100_000);
    expect(Math.max(...batchSizes)).toBeLessThan(200_000);
  });
});

describe("packages", () => {
  it("follows links to parts with unusual paths, in any case and with either slash", async () => {
    const parts = workbookParts({ S: [[new Date("2024-01-31")]] });
    const strict = (xml) => xml.replaceAll("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml");
    const book = workbook(
      {},
      {
        "_rels/.rels": strict(relationships([["officeDocument", "/Book/main.xml"]])),
        "book\\Main.xml": strict(parts["xl/workbook.xml"]),
        "book/_rels/main.xml.rels": relationships([
          ["worksheet", "../my%20data/./ONE.xml"],
          ["styles", "book/looks.xml"],
        ]),
        "my data/one.xml": parts["xl/worksheets/sheet1.xml"],
        "book/looks.xml": parts["xl/styles.xml"],
      },
    );
    expect((await read(book)).rows).toEqual([["2024-01-31"]]);
  });

  it.each([
    ["xl/workbook.bin", ".xlsb"],
    ["word/document.xml", ".docx"],
    ["ppt/presentation.xml", ".pptx"],
  ])("refuses a package around %s by name", async (path, name) => {
    const book = workbook({}, { "_rels/.rels": relationships([["officeDocument", path]]), [path]: "?" });
    await expect(read(book)).rejects.toMatchObject(failure("unsupported_format", name));
  });

  it.each(["xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/worksheets/sheet1.xml", "xl/styles.xml"])(
    "refuses a workbook that has lost %s",
    async (path) => {
      const book = workbook({ S: [[new Date(0)]] }, { [path]: undefined });
      await expect(read(book)).rejects.toMatchObject(failure("corrupt_input", "missing"));
    },
  );
});

describe("limits", () => {
  const strings = { "xl/sharedStrings.xml": `<sst>${"<si><t>some text</t></si>".repeat(1000)}</sst>` };
  const styles = { "xl/styles.xml": `<styleSheet><cellXfs>${"<xf/>".repeat(1000)}</cellXfs></styleSheet>` };

  it.each([
    [
      "columns",
      { columns: 2 },
      workbook({
        S: [
          [1, 2, null],
          [1, 2, 3],
        ],
      }),
      "line 2",
    ],
    ["a row", { recordBytes: 5 }, workbook({ S: [["abcde"], ["abc", "def"]] }), "line 2"],
    ["an endless tag", { recordBytes: 5 }, workbook({ S: `<row x="${"y".repeat(1_500_000)}` }), "recordBytes"],
    ["shared strings", { bufferedBytes: 5000 }, workbook({ S: [[1]] }, strings), "shared strings"],
    ["a part", { inputBytes: 5000 }, workbook({ S: [[1]] }, strings), "inputBytes"],
    ["styles", { bufferedBytes: 5000 }, workbook({ S: [[1]] }, styles), "styles.xml"],
  ])("bounds %s", async (_, limits, book, mention) => {
    await expect(read(book, { limits })).rejects.toMatchObject(failure("limit_exceeded", mention));
  });
});
