import { formatPosition } from '../format-position.ts'
import { plural } from '../printing.ts'
import type { Difference, OtherChange, Proof } from './proof.ts'

const NAMED_IN_REPLY = 3

/** Formats a difference, as in "font-size 14px → 18px". */
export function formatDifference({ where, what, before, after }: Difference): string {
  const change = before || after ? `${what} ${before || 'none'} → ${after || 'none'}` : what
  return where ? `${where}: ${change}` : change
}

export function formatOtherChange({ label, source, differences }: OtherChange): string {
  const place = source ? ` at ${formatPosition(source)}` : ''
  return `${label}${place}: ${differences.map(formatDifference).join(', ')}`
}

/** Summarises a proof in a sentence or two, for the reply in the annotation's thread. */
export function summarizeProof({ verdict, reason, elements, otherCount }: Proof): string {
  const differences = elements.flatMap((element) => element.differences).map(formatDifference)
  const more =
    differences.length > NAMED_IN_REPLY ? `, and ${differences.length - NAMED_IN_REPLY} more` : ''
  const heads = {
    changed: `Seen in the page: ${differences.slice(0, NAMED_IN_REPLY).join(', ')}${more}.`,
    unchanged:
      'Unchanged: what you annotated looks as it did. A fix to behaviour may not show, so try it.',
    broken: 'Broken:',
    unverified: 'Unverified:',
  }
  const others = otherCount > 0 && `${plural(otherCount, 'other element')} on the page changed.`
  return [heads[verdict], reason, others].filter(Boolean).join(' ')
}

/** Formats the evidence that a change broke something (failed checks, new errors), for the agent and the user. */
export function formatFailureEvidence({ reason, checks, consoleErrors }: Proof): string {
  const failed = checks
    .filter(({ status }) => status === 'failed')
    .map(({ name, output }) => `${name}:\n${output}`)
  const logged =
    consoleErrors.length > 0 ? [`The page's new errors:\n${consoleErrors.join('\n')}`] : []
  return [reason, ...failed, ...logged].filter(Boolean).join('\n\n')
}
