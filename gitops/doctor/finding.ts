import { counted, printable } from "../../provider/core/text";

export interface Finding {
  subject: string;
  /** The provider works in spite of a `warn`. */
  result: "ok" | "warn" | "FAIL" | "skip";
  facts: string;
  cure?: string;
}

export function hasFailure(findings: readonly Finding[]): boolean {
  return findings.some(({ result }) => result === "FAIL");
}

export function renderFindings(findings: readonly Finding[]): string {
  const width = Math.max(...findings.map(({ subject }) => subject.length));
  const lines = findings.flatMap(({ subject, result, facts, cure }) => {
    const lead = `${result.padEnd(4)}  ${subject.padEnd(width)}  `;
    const cureLine = cure === undefined ? [] : `${" ".repeat(lead.length)}${printable(cure)}`;
    return [`${lead}${printable(facts)}`, cureLine].flat();
  });
  const count = (wanted: Finding["result"]): number =>
    findings.filter(({ result }) => result === wanted).length;
  const tally = `${counted(count("FAIL"), "failure")} and ${counted(count("warn"), "warning")}.`;
  return `${lines.join("\n")}\n\n${tally} Only reads were tried, so permission to write is not checked.\n`;
}
