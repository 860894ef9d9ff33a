/** Handles what an agent asks of the pages that are open in a browser: a reload or a tool call. Loaded on demand. */
import { messageOf } from '../../model/error.ts'
import type { LiveState, PageCall } from '../../model/live-review.ts'
import { pageKey } from '../../model/page-key.ts'
import { SHELL_PATH } from '../../model/routes.ts'
import { pageOf } from '../page/page-url.ts'
import type { Parts } from '../state/parts.ts'

/** Hidden tabs and run previews wait this long before claiming a tool call, so that the visible page gets it. */
const HIDDEN_DELAY_MS = 300

const handledCallIds = new Set<string>()
let reloadedAt = 0

async function answerToolCall(parts: Parts, { id, tool, input, page }: PageCall): Promise<void> {
  const { backend, annotatedPage, options } = parts
  const [doc, { routes, run }] = [annotatedPage.document(), options()]
  const isAddressed = doc && (!page || pageKey(page, routes) === pageKey(pageOf(doc).path, routes))
  if (!isAddressed || handledCallIds.has(id)) return
  handledCallIds.add(id)
  const { callTool } = await import('./page-tools.ts')
  if (document.hidden || run) await new Promise((resolve) => setTimeout(resolve, HIDDEN_DELAY_MS))
  if (!(await backend.client?.call('POST /page/calls/:id/take', { id }))) return
  const result = await callTool(parts, tool, input).then(
    (value) => ({ value }),
    (error: unknown) => ({ error: messageOf(error) }),
  )
  await backend.client?.call('POST /page/calls/:id/answer', { id, ...result })
}

export async function handleAgentRequests(
  parts: Parts,
  { reloadAgeMs, calls }: LiveState,
): Promise<void> {
  // In the review shell, reload the app in the iframe and not the shell itself.
  const doc = location.pathname === SHELL_PATH ? parts.annotatedPage.document() : document
  if (reloadAgeMs !== null && reloadAgeMs < performance.now() - reloadedAt) {
    reloadedAt = performance.now()
    doc?.location.reload()
  }
  for (const call of calls) await answerToolCall(parts, call)
}
