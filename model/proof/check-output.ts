const PROBLEM = /\b(errors?|fail(ed|ure)?|not ok)\b|[✖✗×]/i
/**
 * Lines to ignore in a check's output: totals, and passing tests, which may have "error" in their names. A number right
 * after a colon, as in `a.md:4:7 error`, is a position and not a total.
 */
const NO_PROBLEM =
  /(?<!:)\b\d+ (errors?|problems?|failed|failing|failures?)\b|^\s*([✓√✔]|ok\b|PASS\b)|^npm (error|ERR)/i

function problemsIn(output: string): string[] {
  return output.split(/\r?\n/).filter((line) => PROBLEM.test(line) && !NO_PROBLEM.test(line))
}

/** Returns the error lines in a check's output that are new since the change, ignoring line numbers and durations. */
export function newProblems(before: string, after: string): string[] {
  const normalizeLine = (line: string): string => line.replace(/\b[\d.]+(m?s)?\b|\s+/g, '')
  const known = problemsIn(before).map(normalizeLine)
  return problemsIn(after).filter((line) => {
    const place = known.indexOf(normalizeLine(line))
    return place === -1 || known.splice(place, 1).length === 0
  })
}
