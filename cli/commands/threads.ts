import type { Annotation } from '../../model/annotation.ts'
import { needsAgent, receiptFor } from '../../model/thread.ts'
import { bulk } from '../../runner/operations/bulk.ts'
import * as annotations from '../../server/operations/annotations.ts'
import { formatAnnotation } from '../format.ts'
import type { Handler } from '../invocation.ts'

/** With more ids than one, it is all or nothing, and gives a list. */
function threadCommand(action: string, done: string): Handler {
  return async (
    context,
    { id = '', also = [], more = also, text, reply: said = text, as, seen },
  ) => {
    const ids = [id, ...more]
    await bulk.invoke(context, { action, ids, as, seen, reply: said })
    const results: Annotation[] = []
    for (const it of ids) results.push(await annotations.show.invoke(context, { id: it }))
    // An agent reads what it gets back.
    const shown = as === 'agent' || action === 'start' ? results.map(receiptFor) : results
    const isUnseen = said && as === 'agent' && results.some((it) => it.reporter?.scope === 'submit')
    const hint = isUnseen
      ? " The reporter sees no agent's words: to write to them, add --as person."
      : ''
    const again = as === 'agent' && action !== 'reopen' ? results.filter(needsAgent) : []
    const lines = [
      `${done} ${ids.join(', ')}.${hint}`,
      // Their writer may have changed them since they were read.
      ...(action === 'approve' ? results.map(formatAnnotation) : []),
      ...again.map((it) => `${it.id} is open again, since the person has added to it meanwhile.`),
    ]
    return { value: more.length > 0 ? shown : shown[0], text: lines.join('\n') }
  }
}

export const reply = threadCommand('reply', 'Replied to')
export const resolve = threadCommand('resolve', 'Resolved')
export const start = threadCommand('start', 'Started')
export const reject = threadCommand('reject', 'Rejected')
export const reopen = threadCommand('reopen', 'Reopened')
export const approve = threadCommand('approve', 'Approved')
