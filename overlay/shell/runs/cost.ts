import type { RunItem } from '../../../model/run.ts'
import type { Usage } from '../../../model/task.ts'
import { addUsage } from '../../../model/usage.ts'
import { count, duration } from '../parts/words.ts'

/** Formats the time that a run's items took, with tokens and dollars if the agent reported them. */
export function costOf(items: RunItem[]): string {
  const seconds = items.reduce((sum, item) => sum + item.seconds, 0)
  const usage = items.reduce<Usage | null>(
    (sum, item) => (item.usage ? addUsage(sum, item.usage) : sum),
    null,
  )
  const tokens = usage && `${count(usage.inputTokens)} tokens in, ${count(usage.outputTokens)} out`
  const dollars = usage?.dollars && `$${usage.dollars.toFixed(2)}`
  return [seconds > 0 && duration(seconds), tokens, dollars].filter(Boolean).join(' · ')
}
