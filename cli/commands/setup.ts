import { PinloopError } from '../../model/error.ts'
import { toPatch } from '../../model/files/patch.ts'
import { hasSameText, type FileChange } from '../../model/files/text-file.ts'
import { plural, printable } from '../../model/printing.ts'
import { readContent, writeContent } from '../../project/system/text-files.ts'
import { confirm } from '../terminal/confirm.ts'
import { colors, formatPatch } from '../terminal/format.ts'
import { runChecks } from '../setup/doctor-checks.ts'
import { CODING_AGENTS, findCodingAgents, type CodingAgent } from '../setup/coding-agents.ts'
import { planSetUp, type ManualStep } from '../setup/init-plan.ts'
import { standalone } from './handler.ts'

const NAMES = Object.keys(CODING_AGENTS).join(', ')

function agentNamed(name: string): CodingAgent {
  const agent = Object.hasOwn(CODING_AGENTS, name) ? CODING_AGENTS[name] : undefined
  if (agent) return agent
  throw new PinloopError('invalid', `There is no agent "${name}". Choose from ${NAMES}.`)
}

function formatChange(change: FileChange): string {
  const { path, before } = change
  if (path.endsWith('/SKILL.md')) return `${colors.bold('Add')} ${path}`
  const hunks = toPatch(change).replace(/^[^]*?^@@/m, '@@')
  return `${colors.bold(before ? 'Change' : 'Add')} ${path}\n${formatPatch(printable(hunks))}`
}

const formatManual = ({ path, reason, lines }: ManualStep): string =>
  `${colors.yellow(`Add this to ${path ?? "your app's Vite config"} yourself.`)} ${reason}\n\n${lines.replace(/^(?=.)/gm, '    ')}\n`

type InitFields = { for?: string[]; yes?: boolean; dryRun?: boolean }

export const init = standalone<InitFields>(async (layout, { for: named, yes, dryRun, json }) => {
  const agents = named ? [...new Set(named)].map(agentNamed) : findCodingAgents(layout.root)
  const { changes, manual, remarks } = await planSetUp(layout, agents)
  if (agents.length === 0) remarks.push(`No coding agent was found. Name one with --for: ${NAMES}.`)
  const preview = changes.map(formatChange).join('\n')
  if (preview) (json ? process.stderr : process.stdout).write(`${preview}\n\n`)

  const applied = changes.length > 0 && !dryRun
  // Ask for confirmation only on a terminal, because a script or an agent could not answer.
  if (applied && !yes && process.stdin.isTTY && !(await confirm('Make these changes?')))
    throw new PinloopError('failed', 'Nothing was changed.')
  const changedMeanwhile = changes.find(
    ({ path, before }) => !hasSameText(before, readContent(layout.root, path) ?? null),
  )
  if (changedMeanwhile)
    throw new PinloopError(
      'conflict',
      `${changedMeanwhile.path} has changed meanwhile. Nothing was changed.`,
    )
  if (applied) for (const { path, after } of changes) writeContent(layout.root, path, after)

  const titles = agents.map(({ title }) => title)
  const outcome = applied
    ? `Wrote ${plural(changes.length, 'file')}${titles.length > 0 ? `, for ${titles.join(', ')}` : ''}. Start your dev server, and press Alt+A in the page.`
    : changes.length > 0
      ? 'Nothing was changed, since this is a dry run.'
      : 'Nothing to change.'
  return {
    value: {
      applied,
      agents: titles,
      changes: changes.map((it) => ({ path: it.path, patch: toPatch(it) })),
      manual,
      remarks,
    },
    text: [...manual.map(formatManual), ...remarks, outcome].join('\n'),
  }
})

export const doctor = standalone(async (layout) => {
  const checks = await runChecks(layout)
  const lines = checks.map(({ name, ok, detail, remedy }) => {
    const head = `${ok ? colors.green('✓') : colors.red('✗')} ${name.padEnd(12)}${printable(detail)}`
    return remedy ? `${head}\n${' '.repeat(14)}${colors.cyan(printable(remedy))}` : head
  })
  const ok = checks.every((it) => it.ok)
  return { value: { ok, checks }, text: lines.join('\n'), failed: !ok }
})
