import type { Edit } from "./examples";

export const PULL_REQUEST: Edit[] = [
  {
    example: "arrears-plan",
    why: "Acme asks to pay the rest in two parts",
    line: '{ key: "final", scheduledDate: "2027-02-15", amount: "249.50" },',
    replacement: [
      '{ scheduledDate: "2027-02-15", amount: 100 },',
      '{ key: "final", scheduledDate: "2027-03-15", amount: "149.50" },',
    ],
  },
  {
    example: "monthly-instalments",
    why: "Globex gets August off too",
    line: 'skip: ["2027-04-30"],',
    replacement: ['skip: ["2027-04-30", "2027-08-31"],'],
  },
  {
    example: "milestone-invoicing",
    why: "Initech's go-live has a date",
    line: '{ key: "go-live", name: "Go-live", amount: 300 },',
    replacement: ['{ key: "go-live", name: "Go-live", runDate: "2027-05-03", amount: 300 },'],
  },
];
