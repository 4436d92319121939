// Reads a workbook with exceljs's streaming reader, and checks nothing: node exceljs.mjs IN
// With a second argument, it writes that many rows of ten columns to IN, with shared strings as Excel does.
import ExcelJS from "exceljs";

const [path, rows] = process.argv.slice(2);
if (rows) {
  const book = new ExcelJS.stream.xlsx.WorkbookWriter({ filename: path, useSharedStrings: true, useStyles: true });
  const sheet = book.addWorksheet("Orders");
  sheet.addRow("id email town status day quantity price total paid note".split(" ")).commit();
  for (let id = 1; id <= Number(rows); id++) {
    const [quantity, price] = [1 + (id % 9), (id % 9973) / 100];
    const day = new Date(Date.UTC(2024, 0, 1 + (id % 365)));
    const status = ["open", "sent", "closed"][id % 3];
    const cells = [id, `buyer${id}@example.com`, `Town ${id % 500}`, status, day, quantity, price, quantity * price];
    sheet.addRow([...cells, id % 2 === 0, `note ${id % 5000}`]).commit();
  }
  await book.commit();
} else {
  let cells = 0;
  for await (const sheet of new ExcelJS.stream.xlsx.WorkbookReader(path, { styles: "cache" })) {
    for await (const row of sheet) cells += row.values.length - 1;
  }
  console.log(cells);
}
