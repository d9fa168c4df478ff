/** `marks` counts histories by mark. */
export function emptySummary() {
  return { counts: { histories: 0, runs: 0, writes: 0, remedies: 0 }, marks: {}, failures: [] };
}

export function addTo(total, summary) {
  for (const part of ["counts", "marks"]) {
    for (const [name, count] of Object.entries(summary[part]))
      total[part][name] = (total[part][name] ?? 0) + count;
  }
  total.failures.push(...summary.failures);
}
