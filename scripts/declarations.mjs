// Adds to dist the type declarations that the package's entry points reach, and no others.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";

const RELATIVE_IMPORT = /(?:from |import\(|import )"(\.[^"]+)\.js"/g;
const all = mkdtempSync(join(tmpdir(), "tabprep-types-"));

function keep(path) {
  if (existsSync(join("dist", path))) return;
  cpSync(join(all, path), join("dist", path));
  for (const [, imported] of readFileSync(join(all, path), "utf8").matchAll(RELATIVE_IMPORT)) {
    keep(join(dirname(path), `${imported}.d.ts`));
  }
}

try {
  const tsc = ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly", "--outDir", all];
  execFileSync(process.execPath, tsc, { stdio: "inherit" });
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const { types } of Object.values(exports)) if (types) keep(relative("dist", types));
} finally {
  rmSync(all, { recursive: true });
}
