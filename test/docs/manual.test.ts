import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { describe, it } from "mocha";
import ts from "typescript";
import { ACME, read as readSheet } from "../sheets/support";
import { inWorld, payment } from "../support/world";

const ROOT = path.join(__dirname, "..", "..");
const read = (file) => readFileSync(path.join(ROOT, file), "utf8");
const PAGES = [
  "README.md",
  ...readdirSync(path.join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const samplesIn = (text) => [...text.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);

function samples() {
  const inPages = PAGES.flatMap((page) => samplesIn(read(page)).map((code, n) => [`${page}-${n}`, code]));
  const inComments = readdirSync(path.join(ROOT, "sdk")).flatMap((file) =>
    samplesIn(read(`sdk/${file}`).replace(/^ \* ?/gm, "")).map((code, n) => [
      `${file}-${n}`,
      `import * as zuora from "pulumi-zuora-schedules";\n${code}`,
    ]),
  );
  return new Map(
    [...inPages, ...inComments].map(([name, code]) => [
      path.join(ROOT, `sample-${name.replace("/", "-")}.mts`),
      code,
    ]),
  );
}

describe("the manual", () => {
  it("has samples that compile, in its pages and in the doc comments", () => {
    const files = samples();
    const options = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: ts.ModuleKind.Node20,
      target: ts.ScriptTarget.ES2023,
      types: ["node"],
    };
    const host = ts.createCompilerHost(options);
    const { readFile } = host;
    host.readFile = (file) => files.get(file) ?? readFile(file);
    const problems = ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host));
    expect(ts.formatDiagnostics(problems, host)).to.equal("");
    expect(files.size).to.be.above(8);
  });

  it("links only to files and headings that exist", () => {
    const anchorsOf = (file) =>
      [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    const broken = PAGES.flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
        ([link, target, anchor]) => {
          const file = target ? path.join(path.dirname(page), target) : page;
          return existsSync(path.join(ROOT, file)) && (!anchor || anchorsOf(file).includes(anchor))
            ? []
            : `${page} ${link}`;
        },
      ),
    );
    expect(broken).to.deep.equal([]);
  });

  it("lists every notice", () => {
    const codes = /type NoticeCode =(.*?);/s.exec(read("provider/core/report.ts"))[1].match(/[a-z-]+/g);
    expect(codes.filter((code) => !read("docs/notices.md").includes(`\`${code}\``))).to.deep.equal([]);
  });

  it("opens with a sheet that declares the README's plan", () => {
    const [, sheet] = /```csv\n(.*?)```/s.exec(read("README.md"));
    expect(readSheet(sheet)).to.deep.equal({ "acme-arrears": ACME });
  });

  it(
    "shows the README's program with its real preview",
    inWorld(async (world) => {
      const program = {};
      const zuora = {
        PaymentSchedule: function (name, args) {
          program[name] = payment(args);
        },
      };
      new Function("zuora", samplesIn(read("README.md"))[0].replace(/^import .*/, ""))(zuora);
      const { output } = await world.preview(program);
      expect(output).to.include("still to collect");
      expect(read("README.md")).to.include(output);
    }),
  );
});
