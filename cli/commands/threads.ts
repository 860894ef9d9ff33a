import type { Annotation } from '../../model/annotations/annotation.ts'
import { needsAgent, redactForAgent } from '../../model/annotations/thread.ts'
import type { ThreadRequest } from '../../server/operations/change-threads.ts'
import { changeAnnotations } from '../../server/operations/threads.ts'
import { formatAnnotation } from '../terminal/format.ts'
import type { Handler } from './handler.ts'

type Fields = Omit<ThreadRequest, 'action'> & {
  id: string
  more?: string[]
  also?: string[]
  text?: string
}

/** Creates a command that acts on threads. With several ids, it changes all or none, and its JSON output is a list. */
function threadCommand(action: ThreadRequest['action'], done: string): Handler<Fields> {
  return async (context, input) => {
    const { id, also = [], more = also, text, reply: replyText = text, as, seen } = input
    const ids = [id, ...more]
    await changeAnnotations.invoke(context, { action, ids, as, seen, reply: replyText })
    const results: Annotation[] = []
    for (const it of ids) results.push(await context.project.store.getAnnotation(it))
    // An agent reads this command's output, so remove the notes and replies that the owner has not approved.
    const visible = as === 'agent' || action === 'start' ? results.map(redactForAgent) : results
    const isHiddenFromReporter =
      replyText && as === 'agent' && results.some((it) => it.reporter?.scope === 'submit')
    const hint = isHiddenFromReporter
      ? " The reporter sees no agent's words: to write to them, add --as person."
      : ''
    const reopened = as === 'agent' && action !== 'reopen' ? results.filter(needsAgent) : []
    const lines = [
      `${done} ${ids.join(', ')}.${hint}`,
      // Print the approved notes, because their author may have changed them since the owner read them.
      ...(action === 'approve' ? results.map(formatAnnotation) : []),
      ...reopened.map(
        (it) => `${it.id} is open again, since the person has added to it meanwhile.`,
      ),
    ]
    return { value: more.length > 0 ? visible : visible[0], text: lines.join('\n') }
  }
}

export const reply = threadCommand('reply', 'Replied to')
export const resolve = threadCommand('resolve', 'Resolved')
export const start = threadCommand('start', 'Started')
export const reject = threadCommand('reject', 'Rejected')
export const reopen = threadCommand('reopen', 'Reopened')
export const approve = threadCommand('approve', 'Approved')
