import type { RunItem } from '../../../model/runs/run.ts'
import type { Usage } from '../../../model/runs/task.ts'
import { addUsage } from '../../../model/runs/usage.ts'
import { formatCount, formatDuration } from '../parts/format.ts'

/** Formats the time that a run's items took, with tokens and dollars if the agent reported them. */
export function formatCost(items: RunItem[]): string {
  const seconds = items.reduce((sum, item) => sum + item.seconds, 0)
  const usage = items.reduce<Usage | null>(
    (sum, item) => (item.usage ? addUsage(sum, item.usage) : sum),
    null,
  )
  const tokens =
    usage && `${formatCount(usage.inputTokens)} tokens in, ${formatCount(usage.outputTokens)} out`
  const dollars = usage?.dollars && `$${usage.dollars.toFixed(2)}`
  return [seconds > 0 && formatDuration(seconds), tokens, dollars].filter(Boolean).join(' · ')
}
