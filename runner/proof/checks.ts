import { resolve, sep } from 'node:path'
import type { Config } from '../../model/config/config.ts'
import { commandLine } from '../../model/config/command.ts'
import type { Check } from '../../model/config/proof.ts'
import { newProblems } from '../../model/proof/check-output.ts'
import type { CheckProof } from '../../model/proof/proof.ts'
import { shorten } from '../../model/text.ts'
import { lastLines, runCommand } from '../../project/system/run-command.ts'
import { shellEnvironment } from '../../project/system/shell-environment.ts'

const DEFAULT_TIMEOUT_SECONDS = 300
const EVIDENCE_LINES = 40

export type CheckResult = { failure: string | null; output: string }

export function configuredChecks({ checks }: Config): (Check & { name: string })[] {
  return checks
    .map((it): Check => (typeof it === 'string' || Array.isArray(it) ? { command: it } : it))
    .map((check) => ({ ...check, name: check.name ?? shorten(commandLine(check.command), 80) }))
}

/** Runs one configured check in the worktree. `CI=true` stops test runners from entering watch mode or prompting. */
export async function runCheck(
  { command, cwd = '', timeoutSeconds = DEFAULT_TIMEOUT_SECONDS }: Check,
  worktree: string,
  signal: AbortSignal,
): Promise<CheckResult> {
  const env = { ...shellEnvironment(), CI: 'true', NO_COLOR: '1' }
  const launch = { command, cwd: resolve(worktree, cwd), env }
  const { failure, output } = await runCommand(launch, { seconds: timeoutSeconds, signal })
  return { failure, output: output.replaceAll(worktree + sep, '') }
}

/** Compares a check's results before and after a change. Only errors that are new count against the change. */
export function judgeCheck(name: string, after: CheckResult, before?: CheckResult): CheckProof {
  if (!after.failure) return { name, status: 'passed', output: '' }
  const problems = before?.failure ? newProblems(before.output, after.output) : undefined
  const evidence = problems?.length ? problems.slice(0, EVIDENCE_LINES).join('\n') : after.output
  const output = `${lastLines(evidence, EVIDENCE_LINES)}\nIt ${after.failure}.`.trim()
  return { name, status: problems?.length === 0 ? 'failed-before' : 'failed', output }
}
